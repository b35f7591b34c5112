// Plays a log on the farm's map. `data` is laid out in player.rs; times are minutes from the start.
const [RUNNING, DERATED, GONE] = [0, 1, 2];
const HUB = [70, 260];
const SHAPES = ["M0-7 7 5H-7Z", "M-6-5H6V5H-6Z", "M0-8 7 0 0 8-7 0Z", "M0 7 7-5H-7Z"];
const find = (selector) => document.querySelector(`#player ${selector}`);
const [sea, slider] = [find(".sea"), find("#slider")];

const set = (element, attributes) => {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
};
const add = (parent, name, attributes, text = "") => {
  const element = document.createElementNS(sea.namespaceURI, name);
  element.textContent = text;
  return parent.appendChild(set(element, attributes));
};

// A track as entries of [time, values...].
const unpack = (numbers = [], width) => {
  const entries = [];
  for (let at = 0, time = 0; at < numbers.length; at += width) {
    entries.push([(time += numbers[at]), ...numbers.slice(at + 1, at + width)]);
  }
  return entries;
};
// The index of the last entry that is not after `time`, or -1.
const search = (entries, time) => {
  let [low, high] = [0, entries.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (entries[middle][0] <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
};
const valueAt = (entries, time) => entries[search(entries, time)]?.[1] ?? 0;

const berths = data.places.slice(0, data.berths);
const [east, north] = [0, 1].map((axis) => {
  const values = berths.map((berth) => berth[axis]);
  return values.length ? [Math.min(...values), Math.max(...values)] : [0, 0];
});
const metres = Math.max((east[1] - east[0]) / 640, (north[1] - north[0]) / 440, 1);
const pixels = [HUB].concat(data.places.map(([x, y]) => [
  540 + (x - (east[0] + east[1]) / 2) / metres,
  260 - (y - (north[0] + north[1]) / 2) / metres,
]));
const radius = Math.max(2, Math.min(11, 75 / Math.sqrt(berths.length)));

// Where something is, given its passages and the place where it began.
const locate = (moves, first, time) => {
  const index = search(moves, time);
  if (index < 0) return { at: pixels[first] ?? HUB, place: first };
  const [left, minutes, place, isTow] = moves[index];
  const [from, to] = [pixels[moves[index - 1]?.[2] ?? first] ?? HUB, pixels[place] ?? HUB];
  const share = minutes > 0 ? Math.min(1, (time - left) / minutes) : 1;
  const at = from.map((start, axis) => start + share * (to[axis] - start));
  return { at, place, isMoving: share < 1, isTowing: share < 1 && isTow === 1 };
};

// How far winches have taken the floater at a place from the middle of its berth, in metres.
const shifts = data.shifts.map((track) => unpack(track, 4));
const shiftAt = (place, time) => {
  const moves = shifts[place - 1] ?? [];
  const index = search(moves, time);
  if (index < 0) return [0, 0];
  const [left, minutes, ...to] = moves[index];
  const from = moves[index - 1]?.slice(2) ?? [0, 0];
  const share = minutes > 0 ? Math.min(1, (time - left) / minutes) : 1;
  return from.map((start, axis) => Math.round(start + share * (to[axis] - start)));
};

const marks = (size) => ({
  stopped: `M${-size}${-size}L${size} ${size}M${-size} ${size}L${size}${-size}`,
  derated: `M${-size * 1.3} 0H${size * 1.3}`,
});
pixels.slice(1, 1 + berths.length).forEach(([cx, cy], index) => {
  add(sea, "circle", { cx, cy, r: radius * 0.45, fill: "#b5bfca", "data-tip": `berth ${index + 1}` });
});
add(sea, "rect", { x: HUB[0] - 16, y: HUB[1] - 16, width: 32, height: 32, rx: 4, fill: "#8793a1" });
add(sea, "text", { x: HUB[0], y: HUB[1] + 30, class: "middle" }, "hub (not to scale)");
const turbines = data.turbines.map((turbine) => ({
  ...turbine,
  moves: unpack(turbine.moves, 4),
  states: unpack(turbine.states, 2),
  fatigue: unpack(turbine.fatigue, 2),
  disc: add(sea, "circle", { r: radius, class: "place turbine" }),
  mark: add(sea, "path", { class: "mark" }),
}));
const shapeOf = (index) => ({ d: SHAPES[index % SHAPES.length], fill: data.classes[index]?.[1] });
const vessels = data.vessels.map((vessel) => ({
  ...vessel,
  moves: unpack(vessel.moves, 4),
  shape: add(sea, "path", { ...shapeOf(vessel.first), class: "place vessel" }),
}));
const most = turbines.flatMap((turbine) => turbine.fatigue).reduce((a, b) => Math.max(a, b[1]), 1);
const tows = turbines.flatMap((turbine) => turbine.moves).sort((a, b) => a[0] - b[0]);

const barM = 10 ** Math.floor(Math.log10(metres * 160));
add(sea, "path", { d: `M24 492h${barM / metres}`, class: "mark" });
add(sea, "text", { x: 24, y: 478 }, barM < 1000 ? `${barM} m; north is up` : `${barM / 1000} km; north is up`);
data.ramp.forEach((fill, step) => add(sea, "rect", { x: 900 + 4 * step, y: 474, width: 4.5, height: 10, fill }));
add(sea, "text", { x: 982, y: 462, class: "middle title" }, "Fatigue coefficient");
add(sea, "text", { x: 900, y: 496 }, "0");
add(sea, "text", { x: 1064, y: 496, class: "end" }, (most / 1000).toFixed(2));
const arrow = add(sea, "path", { d: "M0-22V22M-7 12 0 22 7 12", class: "mark" });
const [wind, waves] = [88, 106].map((y) => add(sea, "text", { x: 982, y, class: "middle" }));
const tally = add(sea, "text", { x: 24, y: 24, class: "title", id: "tally" });

const key = (attributes, name) => {
  const item = find(".legend").appendChild(document.createElement("li"));
  add(add(item, "svg", { viewBox: "-10 -10 20 20" }), "path", attributes);
  item.append(name);
};
key({ d: marks(6).stopped, class: "mark" }, "stopped turbine");
key({ d: marks(6).derated, class: "mark" }, "derated turbine");
data.classes.forEach(([name], index) => key({ ...shapeOf(index), class: "place" }, name));

const drawTurbine = ({ name, first, moves, states, fatigue, disc, mark }, time) => {
  const [state, wear] = [valueAt(states, time), valueAt(fatigue, time)];
  const { at: middle, place, isTowing } = locate(moves, first, time);
  const [x, y] = isTowing ? [0, 0] : shiftAt(place, time);
  const at = [middle[0] + x / metres, middle[1] - y / metres];
  const winched = x || y ? `, winched to (${x}, ${y}) m` : "";
  const where = isTowing ? "on tow" : place === 0 ? "in port" : `at berth ${place}${winched}`;
  const shared = { transform: `translate(${at})`, display: state === GONE ? "none" : "inline" };
  const tip = `${name}, ${where}\n${data.states[state]}\nFatigue coefficient: ${wear / 1000}`;
  const fill = data.ramp[Math.round((wear / most) * (data.ramp.length - 1))];
  set(disc, { ...shared, fill, "data-tip": tip });
  const d = state === RUNNING ? "" : marks(radius * 1.1)[state === DERATED ? "derated" : "stopped"];
  set(mark, { ...shared, d });
  return state > GONE;
};
const drawVessel = ({ name, moves, shape }, index, time) => {
  const { at, place, isMoving, isTowing } = locate(moves, 0, time);
  const isOut = Boolean(isMoving) || place !== 0;
  // Each keeps to its own side, so that none hides a turbine or another vessel.
  const side = [Math.cos, Math.sin].map((part) => (radius + 8) * part(index * 2.4));
  set(shape, {
    transform: `translate(${at[0] + side[0]} ${at[1] + side[1]})`,
    display: isOut ? "inline" : "none",
    "data-tip": `${name}\n${isTowing ? "towing" : isMoving ? "sailing" : "at the farm"}`,
  });
  return isOut;
};

let now = 0;
const show = (time) => {
  slider.value = now = Math.max(0, Math.min(time, data.minutes));
  const stamp = new Date((data.start_unix_s + now * 60) * 1000).toISOString();
  find("#clock").textContent = `${stamp.slice(0, 16).replace("T", " ")} UTC`;
  const stopped = turbines.filter((turbine) => drawTurbine(turbine, now)).length;
  const out = vessels.filter((vessel, index) => drawVessel(vessel, index, now)).length;
  tally.textContent = `Turbines stopped: ${stopped}. Vessels at sea: ${out}.`;
  const day = Math.min(3 * Math.floor(now / 1440), data.days.length - 3);
  const [speed = 0, from = 0, height = 0] = data.days.slice(day, day + 3);
  set(arrow, { transform: `translate(982 46) rotate(${from})` });
  wind.textContent = `Day's wind: ${speed / 10} m/s from ${from}°`;
  waves.textContent = `Waves up to ${height / 10} m`;
};

let frame = null;
const play = (isOn) => {
  cancelAnimationFrame(frame);
  frame = null;
  find("#play").textContent = isOn ? "Pause" : "Play";
  let last = null;
  const step = (clock) => {
    show(now + ((clock - (last ?? clock)) / 1000) * find("#speed").value);
    last = clock;
    if (now < data.minutes) frame = requestAnimationFrame(step);
    else play(false);
  };
  if (isOn) frame = requestAnimationFrame(step);
};
find("#play").onclick = () => {
  if (now >= data.minutes) show(0);
  play(frame === null);
};
const jump = (tow) => tow && show(tow[0]);
find("#last-tow").onclick = () => jump(tows[search(tows, now - 1)]);
find("#next-tow").onclick = () => jump(tows[search(tows, now) + 1]);
find("#last-tow").disabled = find("#next-tow").disabled = tows.length === 0;
set(slider, { max: data.minutes, step: 10 }).oninput = () => show(Number(slider.value));
// A link may end in a time, as in #2034-06-01T12:00.
const follow = () => show((Date.parse(`${location.hash.slice(1)}Z`) / 1000 - data.start_unix_s) / 60 || 0);
addEventListener("hashchange", follow);
follow();
