export const SWEEPS = '';
