export const KEEPING = '';
