/** The columns of one kind of record, in a file that has several kinds. */
export interface Part {
  model: string;
  header: string[];
  /** The header row that these records follow, as JSON. Without one, they are in the order of the model's layout. */
  headerRow?: string;
  /** For fixed-width records: each field's width, and the indexes of those that hold numbers. */
  widths?: number[];
  numeric?: number[];
}

/** What a file's rows look like, whatever the models make of them. */
export interface Shape {
  dialect: 'native' | 'command' | 'data-loader';
  /** The model that the import is listed under. */
  model: string;
  header: string[];
  parts?: Part[];
}

/** The model and header that a row's cells belong to. */
export function partOf(shape: Shape, { part }: { part?: number }): Part {
  return shape.parts?.[part ?? -1] ?? shape;
}
