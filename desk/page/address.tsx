// The page's state in its URL, so that Back, reload and bookmarks work.
import type { AnchorHTMLAttributes, JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';

export function go(address: string, isReplacing = false): void {
  if (address === location.pathname + location.search) return;
  history[isReplacing ? 'replaceState' : 'pushState'](null, '', address);
  dispatchEvent(new PopStateEvent('popstate'));
}

export function useAddress(): URL {
  const [href, setHref] = useState(location.href);
  useEffect(() => {
    const update = (): void => setHref(location.href);
    addEventListener('popstate', update);
    return () => removeEventListener('popstate', update);
  }, []);
  return new URL(href);
}

export function queryOf(values: Record<string, string | undefined>): string {
  const query = String(
    new URLSearchParams(
      Object.entries(values).filter((entry): entry is [string, string] => Boolean(entry[1])),
    ),
  );
  return query && `?${query}`;
}

type LinkProps = Pick<AnchorHTMLAttributes, 'class' | 'children' | 'title' | 'aria-current'> & {
  href: string;
};

/** To another view of this page. */
export function Link(props: LinkProps): JSX.Element {
  function follow(event: MouseEvent): void {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(props.href);
  }
  return <a {...props} href={props.href} onClick={follow} />;
}

/** To the wiki, in another tab. Without an address it is only its text. */
export function WikiLink({
  href,
  ...props
}: Omit<LinkProps, 'href'> & { href?: string | null }): JSX.Element {
  return href ? <a {...props} href={href} target="_blank" rel="noreferrer" /> : <span {...props} />;
}
