import type { Outcome } from './score.ts';

const SIZE = 300;
const MARGIN = { left: 52, right: 16, top: 30, bottom: 44 };
const COLUMNS = 2;
const COLOURS = { reliable: '#2563eb', unreliable: '#d97706', unobserved: '#dc2626' };

/** An SVG of estimate against truth, with bands: one panel for each suite. */
export function plot(panels: { title: string; outcomes: Outcome[] }[]): string {
  const width = MARGIN.left + SIZE + MARGIN.right;
  const height = MARGIN.top + SIZE + MARGIN.bottom;
  const drawn = panels.map(({ title, outcomes }, i) => {
    const [x, y] = [(i % COLUMNS) * width + MARGIN.left, Math.floor(i / COLUMNS) * height + MARGIN.top];
    return `<g transform="translate(${x} ${y})"><text y="-10" font-weight="bold">${title}</text>${panel(outcomes)}</g>`;
  });
  const bottom = Math.ceil(panels.length / COLUMNS) * height;
  const legend = Object.entries(COLOURS).map(
    ([name, colour], i) =>
      `<text x="${MARGIN.left + 90 * i}" y="${bottom + 8}" fill="${colour}">● ${name}</text>`,
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${COLUMNS * width} ${bottom + 20}" font-family="sans-serif" font-size="11">`,
    '<rect width="100%" height="100%" fill="white"/>',
    ...drawn,
    ...legend,
    '</svg>\n',
  ].join('\n');
}

function panel(all: Outcome[]): string {
  const outcomes = all.filter(({ truth }) => truth > 0);
  const exponents = outcomes.map(({ truth }) => Math.log10(truth));
  const low = Math.floor(Math.min(...exponents)) - 1;
  const high = Math.min(0, Math.ceil(Math.max(...exponents)) + 1);
  const across = (value: number) =>
    Math.round(10 * SIZE * Math.min(1, Math.max(0, (Math.log10(value) - low) / (high - low)))) / 10;
  const up = (value: number) => (SIZE - across(value)).toFixed(1);

  const step = Math.ceil((high - low) / 6);
  const ticks = Array.from({ length: Math.floor((high - low) / step) + 1 }, (_, i) => high - i * step).map(
    (exponent) =>
      `<text x="${across(10 ** exponent)}" y="${SIZE + 14}" text-anchor="middle">1e${exponent}</text>` +
      `<text x="-4" y="${up(10 ** exponent)}" dy="4" text-anchor="end">1e${exponent}</text>`,
  );
  const marks = outcomes.map(({ truth, probability, interval, reliability }) => {
    const [x, colour] = [across(truth), COLOURS[reliability]];
    const band = `<path d="M${x} ${up(interval[0])}V${up(interval[1])}" stroke="${colour}"/>`;
    return `${band}<circle cx="${x}" cy="${up(probability ?? 0)}" r="1.8" fill="${colour}"/>`;
  });
  return [
    `<path d="M0 ${SIZE}L${SIZE} 0M0 0H${SIZE}V${SIZE}H0Z" fill="none" stroke="#ccc"/>`,
    `<text x="${SIZE / 2}" y="${SIZE + 30}" text-anchor="middle">truth</text>`,
    `<text transform="rotate(-90)" x="${-SIZE / 2}" y="-40" text-anchor="middle">estimate</text>`,
    ...ticks,
    ...new Set(marks),
  ].join('\n');
}
