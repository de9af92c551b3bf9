// Dragging, pinching, scrolling and keys move the form's controls.

import { moveBy, switchLightOn, valueOf } from "./choices.mjs";
import { canvas } from "./dom.mjs";

const DEGREES_PER_PIXEL = 0.4;
const PIXELS_PER_KEY = 20;
const ZOOM_PER_KEY = 0.25;
/** @type {Record<string, number[]>} Right, down and in. */
const KEYS = {
  ArrowLeft: [-1, 0, 0],
  ArrowRight: [1, 0, 0],
  ArrowUp: [0, -1, 0],
  ArrowDown: [0, 1, 0],
  "+": [0, 0, 1],
  "=": [0, 0, 1],
  "-": [0, 0, -1],
};

/** @param {number} right @param {number} down In pixels. */
function pan(right, down) {
  const step = 2 / Math.min(canvas.clientWidth, canvas.clientHeight) / 2 ** valueOf("zoom");
  moveBy("pan_x", right * step);
  moveBy("pan_y", -down * step);
}

/** @param {number} right @param {number} down In pixels. */
function orbit(right, down) {
  const step = DEGREES_PER_PIXEL / 2 ** valueOf("zoom");
  moveBy("camera_yaw", -right * step);
  moveBy("camera_pitch", down * step);
}

/** @param {PointerEvent} event @param {number[]} last Where that pointer was. @param {number[] | undefined} other Where a second finger is. */
function drag({ clientX, clientY, buttons, shiftKey }, last, other) {
  const [right, down] = [clientX - last[0], clientY - last[1]];
  if (other) {
    const span = (/** @type {number[]} */ [x, y]) => Math.max(Math.hypot(x - other[0], y - other[1]), 1);
    moveBy("zoom", Math.log2(span([clientX, clientY]) / span(last)));
    pan(right / 2, down / 2);
  } else if (buttons !== 1) {
    pan(right, down);
  } else if (shiftKey) {
    switchLightOn();
    moveBy("light_yaw", right * DEGREES_PER_PIXEL);
    moveBy("light_pitch", -down * DEGREES_PER_PIXEL);
  } else {
    orbit(right, down);
  }
}

/** @param {() => void} changed */
export function watchGestures(changed) {
  /** @type {Map<number, number[]>} Where each pointer that is down was last. */
  const pointers = new Map();
  canvas.addEventListener("pointerdown", ({ pointerId, clientX, clientY }) => {
    canvas.setPointerCapture(pointerId);
    pointers.set(pointerId, [clientX, clientY]);
  });
  canvas.addEventListener("pointermove", (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    drag(event, last, [...pointers.values()].find((place) => place !== last));
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
    changed();
  });
  for (const end of /** @type {const} */ (["pointerup", "pointercancel"]))
    canvas.addEventListener(end, ({ pointerId }) => pointers.delete(pointerId));
  canvas.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(KEYS, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    const [right, down, closer] = KEYS[event.key];
    (event.shiftKey ? orbit : pan)(right * PIXELS_PER_KEY, down * PIXELS_PER_KEY);
    moveBy("zoom", closer * ZOOM_PER_KEY);
    changed();
  });
  const scroll = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    moveBy("zoom", Math.max(-0.25, Math.min(0.25, -event.deltaY / 400)));
    changed();
  };
  canvas.addEventListener("wheel", scroll, { passive: false });
  canvas.addEventListener("contextmenu", (event) => {
    if (!event.shiftKey) event.preventDefault();
  });
}
