import { PlusOutlined } from '@ant-design/icons';
import { Card, Empty, Flex } from 'antd';
import { Link } from 'react-router';
import { path } from '../http/api.ts';
import { type ModelSummary, useMe, useModels } from '../http/models.ts';
import { LinkButton } from '../parts/link-button.tsx';
import { Loaded, Page } from '../parts/page.tsx';
import { TOPICS } from './built-ins.ts';
import './records.css';

const OWN = 'Your models';

function headingOf({ builtIn, name }: ModelSummary): string {
  return builtIn ? (TOPICS.find(([, names]) => names.test(name))?.[0] ?? '') : OWN;
}

function Topics({ models }: { models: ModelSummary[] }) {
  if (models.length === 0) return <Empty description="You may not read any records yet. Ask an administrator." />;
  const byHeading = Map.groupBy(
    models.toSorted((a, b) => a.label.localeCompare(b.label)),
    headingOf,
  );
  const order = [OWN, ...TOPICS.map(([heading]) => heading)];
  const groups = [...byHeading].sort(([a], [b]) => order.indexOf(a) - order.indexOf(b));
  return (
    <div className="card-grid">
      {groups.map(([heading, some]) => (
        <Card key={heading} size="small" title={heading}>
          <Flex vertical gap={6} align="start">
            {some.map(({ name, label }) => (
              <Link key={name} to={path`/records/${name}`}>
                {label}
              </Link>
            ))}
          </Flex>
        </Card>
      ))}
    </div>
  );
}

export function ModelIndex() {
  const button = (
    <LinkButton type="primary" icon={<PlusOutlined aria-hidden />} to="/records/DomainClass/new">
      New model
    </LinkButton>
  );
  return (
    <Page title="All models" buttons={useMe().data?.admin && button}>
      <Loaded query={useModels()}>
        {({ items }) => <Topics models={items.filter(({ rights }) => rights.read)} />}
      </Loaded>
    </Page>
  );
}
