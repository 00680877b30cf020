// Keys and the wheel.

/** @typedef {Record<string, (event: KeyboardEvent) => void>} KeyActions By `KeyboardEvent.key`. */

/** How far each goes right, and up. */
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const PIXELS_IN_NOTCH = 100;

/**
 * Combinations with Ctrl, Alt or Meta stay the browser's.
 * @param {HTMLElement} element
 * @param {KeyActions} actions
 */
export function onKeys(element, actions) {
  element.addEventListener("keydown", (event) => {
    const action = actions[event.key] ?? actions[event.key.toLowerCase()];
    if (!action || event.ctrlKey || event.altKey || event.metaKey) return;
    event.preventDefault();
    action(event);
  });
}

/**
 * @param {(steps: number) => void} zoom
 * @returns {KeyActions}
 */
export function zoomKeys(zoom) {
  return { "+": () => zoom(1), "=": () => zoom(1), "-": () => zoom(-1) };
}

/**
 * How many notches the wheel has turned away from the user.
 * @param {WheelEvent} event
 */
export function wheelSteps({ deltaY, deltaMode }) {
  return deltaMode === WheelEvent.DOM_DELTA_PIXEL ? -deltaY / PIXELS_IN_NOTCH : -Math.sign(deltaY);
}

/**
 * Makes a group of buttons one stop for Tab. The arrows, Home and End move within it.
 * @param {HTMLElement[]} buttons
 */
export function groupForKeyboard(buttons) {
  buttons.forEach((button, index) => {
    const goTo = (/** @type {number} */ other) => () => buttons.at(other % buttons.length)?.focus();
    const [back, on] = [goTo(index - 1), goTo(index + 1)];
    onKeys(button, { ArrowLeft: back, ArrowUp: back, ArrowRight: on, ArrowDown: on, Home: goTo(0), End: goTo(-1) });
    button.tabIndex = index === 0 ? 0 : -1;
    button.addEventListener("focus", () => buttons.forEach((other) => (other.tabIndex = other === button ? 0 : -1)));
  });
  return buttons;
}
