import { tableIn } from '../db/session.ts';
import { queryText } from '../db/text-query.ts';
import type { Problem } from '../errors.ts';
import { type BuiltInField, type BuiltInModel, flag, referenceTo, UNIQUE_NAME } from '../models/built-in.ts';
import { modelNamed } from '../models/catalog.ts';
import type { Values } from '../models/model.ts';
import type { Behaviour, Feature, Tx } from '../records/context.ts';
import { perCatalog, renewCatalog } from '../records/feature.ts';
import { saveAll } from '../records/save.ts';
import { compile } from '../sandbox/compile.ts';
import { faultOfCommand } from './command-line.ts';
import { COMMAND_ENGINE, ENGINES, GROOVY_ENGINE, LLM_ENGINE, LOGIC_TYPES, SCRIPT_ENGINE } from './engines.ts';

const FIXED_NAME: BuiltInField = { ...UNIQUE_NAME, fixed: true };

const MODELS: BuiltInModel[] = [
  { name: 'DynamicLogicEngine', fields: { name: FIXED_NAME, description: 'STRING', handlerClassName: 'STRING' } },
  {
    name: 'DynamicLogicType',
    labelField: 'name',
    fields: { name: FIXED_NAME, label: 'STRING', description: 'STRING', codeTemplate: 'STRING' },
  },
  { name: 'DynamicPrompt', fields: { name: FIXED_NAME, description: 'STRING', content: 'STRING' } },
  {
    name: 'DynamicLogic',
    fields: {
      name: FIXED_NAME,
      code: 'STRING',
      dynamicLogicEngine: referenceTo('DynamicLogicEngine', { required: true, default: SCRIPT_ENGINE }),
      logicType: referenceTo('DynamicLogicType'),
      preLogic: referenceTo('DynamicLogic'),
      postLogic: referenceTo('DynamicLogic'),
      prompt: referenceTo('DynamicPrompt'),
      description: 'STRING',
      isSystem: flag(false),
    },
  },
];

const HOW_TO_PORT =
  `Millrace does not run Groovy. Rewrite the code as JavaScript or TypeScript and set the engine to ${SCRIPT_ENGINE}: ` +
  'the variables keep their names, a map such as [a: 1] becomes { a: 1 }, and queries become ' +
  '"await application.records.find(…)". See docs/logic.md.';

async function namesOf(tx: Tx, model: string): Promise<Map<unknown, unknown>> {
  const rows = await queryText(tx, `select id, name from ${tableIn(tx, model)}`);
  return new Map(rows.map(([id, name]) => [Number(id), name]));
}

const engineNames = perCatalog((tx) => namesOf(tx, 'DynamicLogicEngine'));

function problemsOfLogic(engine: unknown, logic: Values): Problem[] {
  const code = String(logic.code ?? '');
  const unused = ['preLogic', 'postLogic'].find((column) => engine === SCRIPT_ENGINE && logic[column]);
  if (unused) {
    const message = `A script's ${unused} would never run. It is for ${COMMAND_ENGINE} and ${LLM_ENGINE} logic.`;
    return [{ column: unused, code: 'invalid_definition', message }];
  }
  if (engine === LLM_ENGINE && !code.trim() && !logic.prompt)
    return [{ column: 'code', code: 'required', message: `${LLM_ENGINE} logic needs code, a prompt or both.` }];
  if (engine === GROOVY_ENGINE) return [{ column: 'dynamicLogicEngine', code: 'groovy', message: HOW_TO_PORT }];
  const commandFault = engine === COMMAND_ENGINE ? faultOfCommand(code) : undefined;
  if (commandFault) return [{ column: 'code', code: 'syntax_error', message: commandFault }];
  const fault = engine === SCRIPT_ENGINE ? compile(code).fault : undefined;
  if (!fault) return [];
  const message = `The code has a syntax error${fault.line ? ` at line ${fault.line}` : ''}: ${fault.message}`;
  return [{ column: 'code', code: 'syntax_error', message: message.replace(/\.?$/, '.') }];
}

async function logicBehaviour(tx: Tx): Promise<Behaviour> {
  const engines = await engineNames(tx);
  return {
    validate: ({ after }) => (after ? problemsOfLogic(engines.get(after.dynamicLogicEngine), after) : []),
    afterWrite: renewCatalog,
  };
}

const engineBehaviour: Behaviour = {
  check(write) {
    if (write.kind !== 'delete' || !Object.hasOwn(ENGINES, String(write.before.name))) return [];
    return [{ column: null, code: 'built_in', message: `The engine ${write.before.name} is built in and must stay.` }];
  },
  afterWrite: renewCatalog,
};

async function addMissing(tx: Tx, model: string, field: string, wanted: Record<string, string>): Promise<void> {
  const present = new Set((await namesOf(tx, model)).values());
  const writes = Object.entries(wanted)
    .filter(([name]) => !present.has(name))
    .map(([name, text]) => ({ kind: 'create' as const, values: { name, [field]: text } satisfies Values }));
  if (writes.length > 0) await saveAll(tx, modelNamed(tx.catalog, model), writes);
}

export const LOGIC: Feature = {
  models: MODELS,
  behaviours: { DynamicLogicEngine: engineBehaviour, DynamicPrompt: { afterWrite: renewCatalog } },
  behaviourFor: (tx, model) => (model.name === 'DynamicLogic' ? logicBehaviour(tx) : undefined),
  async install(tx) {
    await addMissing(tx, 'DynamicLogicEngine', 'description', ENGINES);
    await addMissing(tx, 'DynamicLogicType', 'label', LOGIC_TYPES);
  },
};
