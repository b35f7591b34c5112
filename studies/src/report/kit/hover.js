// Shows a shape's title at once and on touch, which a browser's own tooltip does not.
(() => {
  const tip = document.getElementById("tip");
  const show = (event) => {
    const shape = event.target;
    const title = shape.closest("svg") && shape.querySelector(":scope > title");
    if (title) {
      shape.dataset.tip = title.textContent;
      title.remove();
    }
    tip.hidden = !shape.dataset.tip;
    tip.textContent = shape.dataset.tip ?? "";
    const room = document.documentElement.clientWidth - tip.offsetWidth - 8;
    tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, room))}px`;
    tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 8)}px`;
  };
  document.body.addEventListener("pointermove", show);
  document.body.addEventListener("pointerdown", show);
})();
