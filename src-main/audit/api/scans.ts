export type ScanRoutes = Record<never, never>;
