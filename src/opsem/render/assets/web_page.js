
// What Jupyter would supply: a model that holds every frame, and a slider.
for (const box of document.querySelectorAll(".opsem-alone")) {
  const traits = JSON.parse(box.querySelector("script").textContent);
  traits.opening = Uint8Array.from(atob(traits.opening), (character) => character.charCodeAt(0));
  traits.alone = true;
  const events = new EventTarget();
  const slider = Object.assign(document.createElement("input"), { type: "range", min: 0, max: traits.last });
  const model = {
    get: (name) => traits[name],
    set(name, value) {
      traits[name] = value;
      slider.value = traits.position;
      events.dispatchEvent(new Event(`change:${name}`));
    },
    on: (name, listener) => events.addEventListener(name, listener),
    save_changes() {},
    send() {},
  };
  slider.className = "widget-slider";
  slider.value = traits.position;
  slider.setAttribute("aria-label", "Step");
  slider.addEventListener("input", () => model.set("position", slider.valueAsNumber));
  const el = document.createElement("div");
  box.append(el, slider);
  const { initialize, render } = widget();
  await initialize({ model });
  render({ model, el });
}
