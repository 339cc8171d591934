export const SCANS = '';
