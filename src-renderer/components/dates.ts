const format = (options: Intl.DateTimeFormatOptions) => new Intl.DateTimeFormat('en-GB', options);

const moment = format({ dateStyle: 'medium', timeStyle: 'medium' });
const time = format({ timeStyle: 'short' });
const day = format({ day: 'numeric', month: 'short' });
const date = format({ dateStyle: 'medium' });

/** `21 Dec 2026, 09:30:05`, in local time. */
export function formatMoment(iso: string): string {
  return moment.format(new Date(iso));
}

/** As short as it can be: the time for today, the day for this year, and else the date. */
export function formatRecent(iso: string): string {
  const [then, now] = [new Date(iso), new Date()];
  if (then.toDateString() === now.toDateString()) return time.format(then);
  return (then.getFullYear() === now.getFullYear() ? day : date).format(then);
}
