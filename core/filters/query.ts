import { tableIn } from '../db/session.ts';
import { queryCount } from '../db/text-query.ts';
import type { Field, Model } from '../models/model.ts';
import { holdsMany } from '../models/model.ts';
import { countRecords } from '../models/record-counts.ts';
import { demand } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { itemsSql, valueSql } from '../records/field-sql.ts';
import { inScopeSql, isScoped } from '../records/scope.ts';
import { documentSql, type TextSearch, wordsSql } from './full-text.ts';
import type { Path } from './paths.ts';
import { parseConditions, type Tree } from './tree.ts';

/** The alias of the searched model's table. */
export const ROOT = 't';

export interface Selection {
  /** The caller's own, which need the caller's rights. */
  conditions?: unknown;
  /** Conditions that an administrator has set. */
  within?: Tree;
  words?: TextSearch;
}

function isEmpty(tree: Tree): boolean {
  return tree.kind === 'all' && tree.parts.every(isEmpty);
}

/** One query over the records that an actor may read and that meet some conditions. It collects parameters and joins. */
export class Query {
  readonly values: unknown[] = [];
  /** How well a record matches the words, where some are searched for. */
  readonly rank?: string;
  readonly #tx: Tx;
  readonly #model: Model;
  readonly #where: string;
  readonly #takesAll: boolean;
  readonly #joins = new Map<string, { alias: string; sql: string }>();
  #aliases = 0;

  constructor(tx: Tx, model: Model, { conditions, within, words }: Selection) {
    demand(tx.actor, 'GET', model.name);
    this.#tx = tx;
    this.#model = model;
    const tree: Tree = { kind: 'all', parts: [parseConditions(tx, model, conditions), ...(within ? [within] : [])] };
    this.#where = `${inScopeSql(tx.actor, model, ROOT)} and ${this.#compile(tree, ROOT)}`;
    if (words) {
      const [document, wanted] = [documentSql(words, ROOT), wordsSql(words, this.parameter(words.text, 'text'))];
      this.#where += ` and ${document} @@ ${wanted}`;
      this.rank = `ts_rank(${document}, ${wanted})`;
    }
    this.#takesAll = !words && isEmpty(tree) && !isScoped(tx.actor, model);
  }

  count(): Promise<number> {
    if (this.#takesAll) return countRecords(this.#tx, this.#model);
    return queryCount(this.#tx, this.select('count(*)'), this.values);
  }

  parameter(value: unknown, type: string): string {
    return `$${this.values.push(value)}::${type}`;
  }

  /** The value at the end of a path without lists. Behind a record of another organization it is empty. */
  valueAt({ steps, field }: Path): string {
    let owner = ROOT;
    for (const step of steps) {
      const reference = valueSql(step.field, owner);
      let join = this.#joins.get(reference);
      if (!join) {
        const alias = this.#newAlias();
        const on = `${alias}.id = ${reference} and ${inScopeSql(this.#tx.actor, step.target, alias)}`;
        join = { alias, sql: `left join ${tableIn(this.#tx, step.target.name)} ${alias} on ${on}` };
        this.#joins.set(reference, join);
      }
      owner = join.alias;
    }
    return valueSql(field, owner);
  }

  /** Call it after the last `valueAt`. */
  select(columns: string, ending = ''): string {
    const joins = [...this.#joins.values()].map(({ sql }) => sql).join(' ');
    const table = tableIn(this.#tx, this.#model.name);
    return `select ${columns} from ${table} ${ROOT} ${joins} where ${this.#where} ${ending}`;
  }

  #newAlias(): string {
    return `${ROOT}${++this.#aliases}`;
  }

  #compile(tree: Tree, owner: string): string {
    switch (tree.kind) {
      case 'all':
        return `(${tree.parts.map((part) => this.#compile(part, owner)).join(' and ') || 'true'})`;
      case 'any':
        return `(${tree.parts.map((part) => this.#compile(part, owner)).join(' or ') || 'false'})`;
      case 'not': {
        // A test of an empty field is null, which `not` would leave null. But only `not exists` becomes an anti-join.
        const sql = this.#compile(tree.part, owner);
        return sql.startsWith('exists') ? `not ${sql}` : `(${sql}) is not true`;
      }
      case 'related': {
        const { field, target } = tree.step;
        const alias = this.#newAlias();
        const matches = `${inScopeSql(this.#tx.actor, target, alias)} and ${this.#compile(tree.part, alias)}`;
        const table = `${tableIn(this.#tx, target.name)} ${alias}`;
        return this.#someValue(
          field,
          owner,
          (id) => `exists (select from ${table} where ${alias}.id = ${id} and ${matches})`,
        );
      }
      case 'test': {
        const { field, test, operand } = tree;
        const parameter = operand ? this.parameter(operand.value, operand.type) : '';
        return this.#someValue(field, owner, (value) => test.sql(value, parameter));
      }
    }
  }

  #someValue(field: Field, owner: string, meets: (value: string) => string): string {
    if (!holdsMany(field)) return meets(`(${valueSql(field, owner)})`);
    const items = this.#newAlias();
    return `exists (select from (${itemsSql(this.#tx, field, owner)}) ${items} where ${meets(`${items}.item`)})`;
  }
}
