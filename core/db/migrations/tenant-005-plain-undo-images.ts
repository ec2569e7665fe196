export const plainUndoImages = `
  -- Compressing an update's earlier values takes longer than writing them as they are.
  alter table _undo_steps alter images set storage external;
`;
