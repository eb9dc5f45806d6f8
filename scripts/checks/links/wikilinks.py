"""Compares the standing links of a run with those that mwparserfromhell finds in the same dump.

Usage: wikilinks.py <dump.bz2> <run with CSV tables> <interwiki prefixes>
"""
import bz2
import csv
import html
import re
import sys
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

import mwparserfromhell

LEAST_AGREEMENT = 0.995
CANONICAL = "media special talk user project file image mediawiki template help category wp wt wv".split()

dump, run, interwikis = sys.argv[1:]
root = ElementTree.parse(bz2.open(dump)).getroot()
local = [namespace.text.lower() for namespace in root.iterfind(".//{*}namespace") if namespace.text]
elsewhere = {*local, *CANONICAL, *(f"{name} talk" for name in CANONICAL), *interwikis.split()}


def article(written):
    title = html.unescape(unquote(written)).split("#")[0].replace("\u200e", "")
    title = " ".join(title.replace("_", " ").split()).removeprefix(":").strip()
    prefix, colon, _ = title.partition(":")
    if not title or re.search(r"[{}<>\[\]]", title) or (colon and prefix.strip().lower() in elsewhere):
        return None
    return title[0].upper() + title[1:]


def written_targets(text):
    code = mwparserfromhell.parse(text, skip_style_tags=True)
    for link in code.filter_wikilinks():
        yield re.sub(r"<!--.*?-->", "", str(link.title), flags=re.S)
    # mwparserfromhell leaves these tags unparsed, and their captions are images' captions.
    for tag in code.filter_tags(matches=lambda tag: str(tag.tag).lower() in ("gallery", "imagemap")):
        yield from written_targets(str(tag.contents))


pages = {page.findtext("{*}title"): page for page in root.iterfind("{*}page")}
redirects = {
    title: article(page.find("{*}redirect").get("title"))
    for title, page in pages.items()
    if page.find("{*}redirect") is not None
}


def followed(title, seen=()):
    return followed(redirects[title], (*seen, title)) if title in redirects and title not in seen else title


theirs = {
    (title, target)
    for title, page in pages.items()
    if page.findtext("{*}revision/{*}model", "wikitext") == "wikitext"
    for written in written_targets(page.findtext("{*}revision/{*}text"))
    # Outside the articles, such a link leads to a subpage in the same namespace.
    if not (written.startswith("/") and page.findtext("{*}ns") != "0")
    if (target := followed(article(written))) not in (None, title)
}
ours = {
    tuple(re.sub(r"^'(?='*[-=+@])", "", row[column]) for column in ("source", "target"))
    for part in Path(run, "links").iterdir()
    for row in csv.DictReader(part.open(encoding="utf-8"))
    if not row["ts_to"]
}

for name, own, other in (("Winnower", ours, theirs), ("mwparserfromhell", theirs, ours)):
    print(f"{len(own & other) / len(own):.2%} of {name}'s {len(own):,} pairs are the other's too")
    for source, target in sorted(own - other):
        print(f"  only {name}: {source} → {target}")
sys.exit(len(ours & theirs) < LEAST_AGREEMENT * max(len(ours), len(theirs)))
