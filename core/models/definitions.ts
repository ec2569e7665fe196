import { z } from 'zod';
import type { DataTypeName, Field, Option } from './model.ts';

/** A DomainClass record. */
export interface ModelDefinition {
  id?: number;
  shortName: string;
  label: string | null;
  extInfo: string | null;
  fields: FieldDefinition[];
  dynamicFields?: Field[];
}

/** A DomainClassField record, with its target by name. */
export interface FieldDefinition {
  id?: number;
  name: string;
  label: string | null;
  dataType: DataTypeName;
  target: string | null;
  nullable: boolean | null;
  editable: boolean | null;
  defaultValue: string | null;
  options: string | null;
  extInfo: string | null;
}

// Loose, because packages carry settings of their own in `extInfo`.
export const modelInfoSchema = z.looseObject({
  labelField: z.string().optional(),
  loadAfter: z.array(z.string()).optional(),
  keys: z.array(z.array(z.string()).min(1).max(16)).optional(),
  organizationField: z.string().optional(),
});

export const fieldInfoSchema = z.looseObject({
  unique: z.boolean().optional(),
  precision: z.int().min(1).max(1000).optional(),
  scale: z.int().min(0).max(1000).optional(),
  mappedBy: z.string().optional(),
  multiple: z.boolean().optional(),
  rules: z.unknown().optional(),
});

const optionText = z.union([z.string().min(1), z.number(), z.boolean()]).transform(String);

export const optionsSchema = z
  .array(z.union([optionText, z.looseObject({ value: optionText, label: optionText.optional() })]))
  .transform((options): Option[] =>
    options.map((option) =>
      typeof option === 'string'
        ? { value: option, label: option }
        : { value: option.value, label: option.label ?? option.value },
    ),
  );

export type ModelInfo = z.infer<typeof modelInfoSchema>;
export type FieldInfo = z.infer<typeof fieldInfoSchema>;
