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

interface ContainedState {
  data?: unknown;
  error?: unknown;
}

/** Keeps an error in drawing a widget from taking the page with it. */
export class Contained extends Component<ContainedProps, ContainedState> {
  override state: ContainedState = {};

  static getDerivedStateFromError(error: unknown): ContainedState {
    return { error };
  }

  static getDerivedStateFromProps({ data }: ContainedProps, state: ContainedState): ContainedState | null {
    return data === state.data ? null : { data, error: undefined };
  }

  override render() {
    return this.state.error ? <Fault>This widget could not be drawn. Reload the page.</Fault> : this.props.children;
  }
}
