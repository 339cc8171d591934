const VARIABLES = {
  text: '--text-faint',
  strong: '--text',
  line: '--line',
  border: '--line-strong',
  surface: '--raised',
  accent: '--accent',
  caution: '--caution-fill',
  danger: '--danger',
};

export type Palette = Record<keyof typeof VARIABLES, string>;

/** A canvas cannot read CSS variables, so the theme's colours are resolved on an element. */
export function readPalette(element: HTMLElement): Palette {
  const entries = Object.entries(VARIABLES).map(([name, variable]) => {
    element.style.color = `var(${variable})`;
    return [name, getComputedStyle(element).color];
  });
  return Object.fromEntries(entries);
}

/** For a colour of the palette, which reads `rgb(r, g, b)`. */
export function translucent(colour: string, opacity: number): string {
  return colour.replace('rgb(', 'rgba(').replace(')', `, ${opacity})`);
}
