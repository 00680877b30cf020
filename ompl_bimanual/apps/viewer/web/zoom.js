import { onClick } from "./dom.js";
import { onKeys, wheelSteps, zoomKeys } from "./input.js";

const STEP = 1.4;
const GREATEST = 6;

/**
 * Lets the graph grow within its scrolling frame, by the buttons, by + and -, and by the wheel with Ctrl, which is also
 * how a pinch on a touch pad arrives. The wheel alone must scroll the page.
 * @param {HTMLElement} frame
 */
export function makeZoomable(frame) {
  let zoom = 1;
  /**
   * @param {number} steps
   * @param {{x: number, y: number}} [fixed] The point of the window that stays put.
   */
  const zoomBy = (steps, fixed) => {
    const { left, top, width, height } = frame.getBoundingClientRect();
    const [x, y] = fixed ? [fixed.x - left, fixed.y - top] : [width / 2, height / 2];
    const { scrollLeft, scrollTop } = frame;
    const growth = Math.min(Math.max(zoom * STEP ** steps, 1), GREATEST) / zoom;
    zoom *= growth;
    frame.style.setProperty("--zoom", String(zoom));
    frame.style.setProperty("--text-zoom", String(Math.sqrt(zoom)));
    frame.scrollTo((scrollLeft + x) * growth - x, (scrollTop + y) * growth - y);
  };
  onClick("graph-in", () => zoomBy(1));
  onClick("graph-out", () => zoomBy(-1));
  onKeys(frame, zoomKeys((steps) => {
    zoomBy(steps);
    document.activeElement?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }));
  frame.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    zoomBy(wheelSteps(event), event);
  }, { passive: false });
}
