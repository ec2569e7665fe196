import { Alert } from 'antd';
import { Component, type ReactNode } from 'react';

export function Fault({ children }: { children: ReactNode }) {
  return <Alert className="widget-fault" type="warning" showIcon title={children} />;
}

interface ContainedProps {
  /** Another value gets another try. */
  data: unknown;
  children: ReactNode;
}

/** Keeps an error in drawing a widget from taking the page with it. */
export class Contained extends Component<ContainedProps, { hasFailed: boolean }> {
  override state = { hasFailed: false };

  static getDerivedStateFromError() {
    return { hasFailed: true };
  }

  override componentDidUpdate({ data }: ContainedProps) {
    if (this.state.hasFailed && data !== this.props.data) this.setState({ hasFailed: false });
  }

  override render() {
    return this.state.hasFailed ? <Fault>This widget could not be drawn. Reload the page.</Fault> : this.props.children;
  }
}
