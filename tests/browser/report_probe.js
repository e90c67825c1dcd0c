// What a reader would find wrong with a report, and what it shows.
async function probe(page) {
  const all = (selector, within = page.document) => [...within.querySelectorAll(selector)];
  const words = element => element.textContent.trim();
  const faults = [];

  const root = page.document.documentElement;
  if (root.scrollWidth > root.clientWidth) faults.push("the page scrolls sideways");
  if (all("script, link, [src]").length || page.performance.getEntriesByType("resource").length)
    faults.push("the page needs more than itself");

  for (const figure of all("figure")) {
    const link = figure.querySelector("a");
    const fault = problem => faults.push(`${link.getAttribute("href")}: ${problem}`);
    const frame = figure.querySelector("svg").getBoundingClientRect();
    if (!all("polygon, rect", figure).slice(1).length) fault("has no marker or bar");

    const texts = all("text", figure).filter(words).map(text => [words(text), text.getBoundingClientRect()]);
    texts.forEach(([text, box], index) => {
      if (Math.min(box.height, box.width * 3) < 9) fault(`${text} is too small`);
      if (box.left < frame.left - 1 || box.right > frame.right + 1 || box.top < frame.top - 1 || box.bottom > frame.bottom + 1)
        fault(`${text} is cut off`);
      for (const [other, its] of texts.slice(index + 1))
        if (box.left < its.right && its.left < box.right && box.top < its.bottom && its.top < box.bottom)
          fault(`${text} overlaps ${other}`);
    });

    // The file must stand alone as strict XML.
    const image = new Image();
    await new Promise(done => Object.assign(image, { onload: done, onerror: done, src: link.href }));
    if (!image.naturalWidth) fault("does not open");
  }
  return {
    faults,
    title: words(all("h1")[0]),
    headings: all("h3").map(words),
    figures: all("figure").length,
    labels: [...new Set(all("text").map(words))],
  };
}
