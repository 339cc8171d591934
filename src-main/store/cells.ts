/** A condition on a row of `audits`. The cells of a sweep that was deleted are ordinary audits again. */
export const IS_CELL = `EXISTS (SELECT 1 FROM sweep_cells JOIN sweeps ON sweeps.id = sweep
  WHERE audit = audits.id AND sweeps.deleted_at IS NULL)`;
