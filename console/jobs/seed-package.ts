export interface SeedFile {
  fileName: string;
  unchanged: boolean;
  import: { id: number; status: string; error: string | null; counts: Record<string, number> } | null;
}

export interface SeedPackage {
  id: number;
  status: string;
  source: 'upload' | 'folder';
  folder: string;
  files: SeedFile[];
  warnings: string[];
  error: string | null;
  history: string | null;
  createdBy: string | null;
  submittedAt: string;
  finishedAt: string | null;
}

export const sourceOf = ({ source }: SeedPackage) => (source === 'upload' ? 'An uploaded zip' : "The server's folder");
