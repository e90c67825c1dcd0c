// Works the replay's controls as a user would, and reports what the map shows.
async function probe(page) {
  const all = selector => [...page.document.querySelectorAll(selector)];
  const one = selector => all(selector)[0];
  const enter = (selector, value) => {
    one(selector).value = value;
    for (const kind of ["input", "change"]) one(selector).dispatchEvent(new page.Event(kind));
  };
  const shown = selector => all(selector).filter(mark => mark.getBoundingClientRect().width);
  const nodes = selector => shown(selector).map(mark => all("#nodes path").indexOf(mark));
  const strokes = selector => one(selector).getAttribute("d").split("M").length - 1;
  const area = one("#area").getBBox();
  const across = mark => (mark.transform.baseVal[0].matrix.e - area.x) / area.width;
  const view = () => ({
    present: nodes("#nodes path"),
    origin: nodes("#nodes .origin"),
    holders: nodes("#nodes .holder"),
    across: shown("#nodes path").map(mark => Math.round(100 * across(mark))),
    queries: strokes("#queries"),
    answer: all("#answer line").length,
    overlay: strokes("#overlay"),
  });
  const at = time => (enter("#time", time), view());

  enter("#item", 0);
  const found = { start: at(0), middle: at(10), end: at(one("#time").max) };
  enter("#request", one("#request option").value);
  Object.assign(found, { answered: view(), story: one("#story").textContent });
  enter("#progress", 0);
  found.asked = view();
  at(0);
  one("#play").click();
  await new Promise(done => {
    const wait = () => one("#time").value > 0 ? done() : page.requestAnimationFrame(wait);
    wait();
  });
  one("#play").click();
  found.button = one("#play").textContent;
  found.settings = one("#settings").textContent;
  found.overflows = page.document.documentElement.scrollWidth > page.innerWidth;
  return found;
}
