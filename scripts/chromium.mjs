import { chromium } from '@playwright/test';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const PROGRAMS = ['chromium', 'chromium-browser', 'google-chrome'];
const APPLICATIONS = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

export const NO_CHROMIUM = `The browser tests need Chromium, and none was found. Do one of these:
  npx playwright install chromium
  apt-get install chromium
  set TAILGAUGE_CHROMIUM to the path of Chromium or Chrome`;

/** The browser that the tests drive: the one named, or else Playwright's own, or else the system's. */
export function findChromium() {
  const { TAILGAUGE_CHROMIUM: named, PATH = '' } = process.env;
  const onPath = PATH.split(delimiter).flatMap((folder) => PROGRAMS.map((name) => join(folder, name)));
  return (named ? [named] : [chromium.executablePath(), ...onPath, ...APPLICATIONS]).find(existsSync);
}
