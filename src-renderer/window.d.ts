import type { DesktopBridge } from '../src-main/audit/desktop.ts';

declare global {
  interface Window {
    tailgauge?: DesktopBridge;
  }
}
