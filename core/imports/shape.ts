/** The columns of one kind of record, in a file that has several kinds. */
export interface Part {
  model: string;
  header: string[];
}

/** What a file's rows look like, whatever the models make of them. */
export interface Shape {
  dialect: 'native' | 'command' | 'data-loader';
  /** The model that the import is listed under. */
  model: string;
  header: string[];
  parts?: Part[];
}
