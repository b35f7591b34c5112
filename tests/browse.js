// Uses a report as a reader would, and leaves what it saw in the page for reports.rs.
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const hover = (shape) => {
  shape.dispatchEvent(new PointerEvent("pointermove", { bubbles: true }));
  const tip = document.getElementById("tip");
  return tip.hidden ? "" : tip.textContent;
};
const seen = { errors, tips: [], blank: [], moments: [] };
for (const figure of all("figure")) {
  const shapes = all("svg :has(> title), svg [data-tip]", figure);
  const isDrawn = shapes.some((shape) => shape.getBoundingClientRect().width > 0);
  if (!isDrawn) seen.blank.push(figure.querySelector("figcaption")?.textContent);
  seen.tips.push(...shapes.slice(0, 8).map(hover));
}

const control = document.getElementById("slider");
const slide = (minute) => {
  control.value = minute;
  control.dispatchEvent(new Event("input"));
};
const look = () =>
  seen.moments.push({
    clock: document.getElementById("clock").textContent,
    turbines: all(".turbine").map(hover),
    places: all(".turbine").map((turbine) => turbine.getAttribute("transform")),
    vessels: all(".vessel[display=inline]").map(hover),
  });
if (control) {
  look();
  document.getElementById("next-tow").click();
  look();
  slide(control.max);
  look();
}

seen.injected = all("b").length;
seen.fetched = performance.getEntriesByType("resource").length;
const note = Object.assign(document.createElement("script"), { id: "seen", type: "text/plain" });
note.textContent = JSON.stringify(seen).replaceAll("<", "\\u003c");
document.body.append(note);
