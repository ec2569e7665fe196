const source = '^(activities|api|cli|core|worker|workflows)/';
const workflowClient = '^workflows/client\\.ts$';
const coreLeaves =
  '^core/(egress/|errors\\.ts$|limits\\.ts$|log\\.ts$|metrics/instruments\\.ts$|right-of-way\\.ts$|sandbox/|settings\\.ts$|values/|within\\.ts$)';
const temporal = (names) => `(^|/)node_modules/@temporalio/(${names})/`;

/** Of the project's own source, `from` may import only `allowed`. */
function onlyImports(name, from, allowed) {
  return { name, severity: 'error', from: { path: from }, to: { path: source, pathNot: allowed } };
}

module.exports = {
  forbidden: [
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    { name: 'no-unresolved', severity: 'error', from: {}, to: { couldNotResolve: true } },
    {
      name: 'source-stands-alone',
      severity: 'error',
      from: { path: source },
      to: { path: '^(bench|bin|console|dist|scripts|seeds|tests)/' },
    },

    onlyImports('console-sees-only-http', '^console/', ['^console/']),
    onlyImports('cli-layer', '^cli/', ['^(cli|api|worker|core)/', workflowClient]),
    onlyImports('api-layer', '^api/', ['^(api|core)/', workflowClient]),
    onlyImports('worker-layer', '^worker/', ['^(worker|workflows|activities|core)/']),
    onlyImports('activities-layer', '^activities/', ['^(activities|core)/']),
    onlyImports('workflow-client-layer', workflowClient, ['^(workflows|core)/']),

    onlyImports('core-layer', '^core/', ['^core/']),
    onlyImports('core-leaves', coreLeaves, [coreLeaves]),
    onlyImports('isolate-stands-alone', '^core/sandbox/isolate/', ['^core/sandbox/(isolate/|protocol\\.ts$)']),
    onlyImports('core-db-layer', '^core/db/', ['^core/db/', coreLeaves]),
    onlyImports('core-models-layer', '^core/models/', ['^core/(db|models)/', coreLeaves]),
    onlyImports('core-records-layer', '^core/records/', ['^core/(db|models|records)/', coreLeaves]),
    {
      name: 'core-knows-no-framework',
      severity: 'error',
      from: { path: '^core/' },
      to: { path: ['(^|/)node_modules/(@types/)?express[^/]*/', temporal('[^/]+')] },
    },

    {
      name: 'workflows-are-deterministic',
      comment: 'Whatever a workflow imports by value is bundled into the sandbox and replayed.',
      severity: 'error',
      from: { path: '^workflows/', pathNot: workflowClient },
      to: { pathNot: ['^workflows/', temporal('workflow|common')], dependencyTypesNot: ['type-only', 'type-import'] },
    },
    {
      name: 'workflows-leave-the-client-out',
      severity: 'error',
      from: { path: '^workflows/' },
      to: { path: workflowClient, dependencyTypesNot: ['type-only', 'type-import'] },
    },
  ],
  options: {
    parser: 'swc',
    doNotFollow: { path: 'node_modules' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
};
