import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { DeskState, Filters } from '../protocol.ts';
import { go, queryOf } from './address.tsx';

type Name = keyof Filters;
type Choices = [value: string, label: string][];

const TYPING_MS = 250;

const PARTS: Choices = [
  ['', 'Any part'],
  ['label,description,alias', 'All terms'],
  ['label', 'Labels'],
  ['description', 'Descriptions'],
  ['alias', 'Aliases'],
  ['sitelink,badge', 'Sitelinks'],
  ['statement,rank', 'Statements'],
  ['qualifier', 'Qualifiers'],
  ['reference', 'References'],
  ['entity', 'New items, redirects'],
];
const EDITORS: Choices = [
  ['', 'Any editor'],
  ['anonymous', 'Logged out'],
  ['registered', 'Accounts'],
];

interface ControlProps {
  name: Name;
  label: string;
  filters: Filters;
}

const setFilter = (name: Name, value: string, isReplacing = false): void =>
  go(
    `/${queryOf({ ...Object.fromEntries(new URLSearchParams(location.search)), [name]: value })}`,
    isReplacing,
  );

/** One stretch of typing is one step of Back. */
function Text({ name, label, filters, hint }: ControlProps & { hint: string }): JSX.Element {
  const value = filters[name] ?? '';
  const [draft, setDraft] = useState(value);
  const typing = useRef({ timer: 0, hasPushed: false });
  useEffect(() => setDraft(value), [value]);
  useEffect(() => () => clearTimeout(typing.current.timer), []);
  function apply(text: string): void {
    clearTimeout(typing.current.timer);
    setFilter(name, text, typing.current.hasPushed);
    typing.current.hasPushed = true;
  }
  return (
    <input
      type="search"
      name={name}
      value={draft}
      aria-label={label}
      placeholder={label}
      title={hint}
      autocomplete="off"
      spellcheck={false}
      onFocus={() => {
        typing.current.hasPushed = false;
      }}
      onInput={({ currentTarget: { value: text } }) => {
        setDraft(text);
        clearTimeout(typing.current.timer);
        typing.current.timer = window.setTimeout(apply, TYPING_MS, text);
      }}
      onKeyDown={(event) => {
        if (event.key !== 'Enter' && event.key !== 'Escape') return;
        event.preventDefault();
        apply(event.currentTarget.value);
        event.currentTarget.blur();
      }}
    />
  );
}

function Choice({ name, label, filters, choices }: ControlProps & { choices: Choices }): JSX.Element {
  const value = filters[name] ?? '';
  const all: Choices = choices.some(([known]) => known === value)
    ? choices
    : [...choices, [value, `${label}: ${value}`]];
  return (
    <select
      name={name}
      aria-label={label}
      class={value && 'set'}
      value={value}
      onChange={(event) => setFilter(name, event.currentTarget.value)}
    >
      {all.map(([option, text]) => (
        <option key={option} value={option}>
          {text}
        </option>
      ))}
    </select>
  );
}

function Switch({ name, label, filters, hint }: ControlProps & { hint?: string }): JSX.Element {
  return (
    <label title={hint}>
      <input
        type="checkbox"
        checked={Boolean(filters[name])}
        onChange={(event) => setFilter(name, event.currentTarget.checked ? '1' : '')}
      />
      {label}
    </label>
  );
}

export function FilterBar({ filters, desk }: { filters: Filters; desk: DeskState }): JSX.Element {
  const { threshold, hasEntities, takes } = desk;
  const suspect = Math.floor(1000 * threshold) / 1000;
  const scores: Choices = [
    ['', 'Any score'],
    [String(suspect), 'Suspect only'],
    ...[0.5, 0.7, 0.9]
      .filter((least) => least !== suspect)
      .map((least): Choices[number] => [String(least), `From ${least.toFixed(2)}`]),
  ];
  return (
    <search class="filters">
      <Text
        name="q"
        label="Search"
        hint="Words in a page's name, the editor, the summary or what was changed"
        filters={filters}
      />
      {hasEntities && (
        <>
          <Text
            name="language"
            label="Language"
            hint="Terms and sitelinks in these languages, such as de, fr"
            filters={filters}
          />
          <Text name="property" label="Property" hint="Such as P569, or date of birth" filters={filters} />
          <Choice name="part" label="Part" choices={PARTS} filters={filters} />
        </>
      )}
      <Choice
        name="editor"
        label="Editor"
        choices={takes.bots ? [...EDITORS, ['bot', 'Bots']] : EDITORS}
        filters={filters}
      />
      <Choice name="score" label="Score" choices={scores} filters={filters} />
      <Switch
        name="patrolled"
        label="Patrolled"
        hint={
          takes.patrolled
            ? undefined
            : "Those that others marked. Start the desk with --patrolled to fetch trusted editors' too."
        }
        filters={filters}
      />
      {takes.bots && <Switch name="bots" label="Bots" filters={filters} />}
      {queryOf(filters) && (
        <button type="button" class="plain" onClick={() => go('/')}>
          Clear
        </button>
      )}
    </search>
  );
}
