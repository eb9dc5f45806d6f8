// What a reader has chosen is kept in the page's address, so that Back, a reload and a copied link all show it.
// It goes after the "#", as in `#queue&queue.page=2`, since a changed query would void a signed link to S3.

export type State = Record<string, string | undefined>;

function readAddress(): { anchor: string; values: URLSearchParams } {
  const [anchor, ...rest] = location.hash.slice(1).split('&');
  return { anchor, values: new URLSearchParams(rest.join('&')) };
}

const fragmentOf = (anchor: string, values: URLSearchParams): string =>
  `#${[anchor, String(values)].join('&').replace(/&$/, '')}`;

/**
 * Calls `show` with the state stored under a name, now and whenever the address changes. Returns what stores a
 * new one, leaving out its empty values. Give controls `autocomplete="off"`, or the browser restores them itself.
 */
export function keepState(name: string, show: (state: State) => void): (state: State) => void {
  const prefix = `${name}.`;
  const own = (values: URLSearchParams): [string, string][] =>
    [...values].filter(([key]) => key.startsWith(prefix));
  let shown: string | undefined;
  const restore = (): void => {
    const entries = own(readAddress().values);
    if (JSON.stringify(entries) === shown) return;
    shown = JSON.stringify(entries);
    show(Object.fromEntries(entries.map(([key, value]) => [key.slice(prefix.length), value])));
  };
  addEventListener('hashchange', restore);
  restore();

  return (state) => {
    const { anchor, values } = readAddress();
    for (const [key] of own(values)) values.delete(key);
    for (const [key, value] of Object.entries(state)) if (value) values.set(prefix + key, value);
    shown = JSON.stringify(own(values));
    history.replaceState(null, '', fragmentOf(anchor, values));
  };
}

/** A widget's name in the address: that of its section, with a number if it is not the first there. */
export function nameOf(widget: HTMLElement): string {
  const section = widget.closest('section');
  const place = [...(section ?? document).querySelectorAll('[data-widget]')].indexOf(widget);
  return `${section?.id ?? 'page'}${place > 0 ? `-${place + 1}` : ''}`;
}

/** Lets the links to sections carry the state along. The browser finds no section in an address that has one. */
export function startNavigation(): void {
  const scroll = (): void => {
    const { anchor } = readAddress();
    const section = [...document.querySelectorAll('section')].find(({ id }) => encodeURI(id) === anchor);
    (section ?? document.body).scrollIntoView();
  };
  for (const link of document.querySelectorAll<HTMLAnchorElement>('nav a')) {
    link.addEventListener('click', (event) => {
      event.preventDefault();
      history.pushState(null, '', fragmentOf(link.hash.slice(1), readAddress().values));
      scroll();
    });
  }
  const [arrival] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  if (arrival?.type === 'navigate' && readAddress().anchor) scroll();
}
