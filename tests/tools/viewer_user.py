"""What a user does with the viewer's page and sees on it, in either browser."""

import json

# In scope for each script.
PRELUDE = """
  const { Box3, Vector3 } = await import("three");
  const { viewer } = await import("viewer/main.js");
  const all = (selector) => [...document.querySelectorAll(selector)];
  const one = (selector) => document.querySelector(selector);
  const middleOf = (element) => {
    const { left, right, top, bottom } = element.getBoundingClientRect();
    return [(left + right) / 2, (top + bottom) / 2];
  };
  const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const drawn = async () => {
    await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
  };
  const onScreen = (point) => {
    const { camera } = viewer.stage;
    camera.updateMatrixWorld();
    const { x, y } = point.clone().project(camera);
    const { left, top, width, height } = one("#canvas").getBoundingClientRect();
    return [left + (width * (1 + x)) / 2, top + (height * (1 - y)) / 2];
  };
"""

SEEN = """
  const current = (selector) => all(`${selector}[aria-current=true]`).map((element) => element.title);
  const { position, quaternion } = viewer.stage.camera;
  return {
    title: one("#title").textContent,
    caption: one("#caption").textContent,
    clock: one("#clock").textContent,
    sample: one("#sample").textContent,
    time: one("#time").valueAsNumber,
    playing: one("#play").textContent === "Pause",
    note: one("#mark-note").hidden ? null : one("#mark-text").textContent,
    bodies: all("#mark-bodies li").map((item) => item.textContent),
    nodes: current(".node"),
    edges: current(".edge"),
    transfers: one("#transfers").hidden ? [] : all("#transfer-list small").map((cell) => +cell.textContent.slice(4)),
    camera: [...position.toArray(), ...quaternion.toArray()],
  };
"""

# A painted part that moves has a see-through twin.
PAINTED_PARTS = "let n = 0; viewer.cell.moving.traverse((node) => (n += !!node.material?.transparent)); return n;"

# The least gap as it is drawn, against the triangles of the two painted bodies.
GAP = """
  await drawn();
  const { Raycaster, Triangle } = await import("three");
  const corners = viewer.gap.root.children[0].geometry.attributes.position;
  const ends = [0, 1].map((i) => new Vector3().fromBufferAttribute(corners, i));
  const distanceTo = (point) => (solid) => {
    const { position } = (solid.geometry.index ? solid.geometry.toNonIndexed() : solid.geometry).attributes;
    const corner = (i) => solid.localToWorld(new Vector3().fromBufferAttribute(position, i));
    let least = Infinity;
    for (let i = 0; i < position.count; i += 3) {
      const nearest = new Triangle(corner(i), corner(i + 1), corner(i + 2)).closestPointToPoint(point, new Vector3());
      if (nearest.distanceTo(point) < least) least = nearest.distanceTo(point);
    }
    return least;
  };
  const bodies = all("#mark-bodies li").map((item) => viewer.cell.bodies.solidsOf(item.textContent));
  const eye = viewer.stage.camera.position;
  const sight = ends[0].clone().lerp(ends[1], 0.5).sub(eye);
  const hits = new Raycaster(eye, sight.clone().normalize(), 0, sight.length()).intersectObject(viewer.cell.root, true);
  // A soft cup may fill the gap between its tool and the object.
  const cups = ["left/foam", "right/foam"].flatMap((name) => viewer.cell.bodies.solidsOf(name));
  return {
    ends: ends.map((end) => end.toArray()),
    offSurface: ends.map((end, i) => Math.min(...bodies[i].map(distanceTo(end)))),
    onTop: ends.map((end) => document.elementFromPoint(...onScreen(end)).id),
    pixels: distance(...ends.map(onScreen)),
    height: one("#canvas").clientHeight,
    hiddenBy: hits.filter(({ object }) => object.castShadow && !cups.includes(object)).length,
    isDrawn: viewer.gap.root.visible,
  };
"""

# Each edge as it is drawn: the nodes at the ends of its line.
DRAWN_EDGES = """
  const nodeAt = ({ x, y }) => all(".node").find((node) => distance(middleOf(node), [x, y]) < 2);
  return all("#graph polyline").map((line) =>
    [0, line.getTotalLength()].map((along) => {
      const { x, y } = line.getPointAtLength(along);
      return nodeAt(new DOMPoint(x, y).matrixTransform(line.getScreenCTM())).title;
    }));
"""
# Scrolls to the middle of a line, or to its point that no button covers and that is farthest from the other lines.
POINT_OF_LINE = """
  const lines = all("#graph polyline");
  const pointsOf = (line) =>
    [...line.points].map(({ x, y }) => new DOMPoint(x, y).matrixTransform(line.getScreenCTM()));
  const middle = () => pointsOf(lines[index])[(lines[index].points.length - 1) / 2];
  one("aside").scrollBy(0, middle().y - innerHeight / 3);
  if (!isAside) return [middle().x, middle().y];
  const { distanceToLine } = await import("viewer/layout.js");
  const others = lines.filter((_, other) => other !== index).map(pointsOf);
  const room = (point) => Math.min(100, ...others.map((other) => distanceToLine(point, other)));
  const bare = pointsOf(lines[index]).filter(({ x, y }) => document.elementFromPoint(x, y)?.closest("#graph svg"));
  const [{ x, y }] = bare.sort((a, b) => room(b) - room(a));
  return [x, y];
"""

# The labels, nodes and badges that overlap another, and the size of the smallest text.
CROWDING = """
  const boxes = all("#graph button, .node span").map((part) => [part.closest("button"), part.getBoundingClientRect()]);
  const isRound = ({ width, height }) => Math.abs(width - height) < 0.1;
  const meet = (a, b) =>
    isRound(a) && isRound(b)
      ? Math.hypot(a.left + a.right - b.left - b.right, a.top + a.bottom - b.top - b.bottom) < a.width + b.width
      : a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const sheet = one("#graph").getBoundingClientRect();
  return {
    overlaps: boxes.flatMap(([own, a], index) =>
      boxes.slice(0, index).filter(([other, b]) => own !== other && meet(a, b)).map(() => own.title)),
    cut: boxes.filter(([, box]) => box.left < sheet.left || box.right > sheet.right || box.top < sheet.top).length,
    text: Math.min(...all("#graph button").map((button) => parseFloat(getComputedStyle(button).fontSize))),
  };
"""


class User:
    def __init__(self, browser):
        self.browser = browser
        self.press, self.wheel = browser.press, browser.wheel

    def run(self, body, **values):
        """Runs the body of an async function, which sees `values` by their names."""
        given = "".join(f"const {name} = {json.dumps(value)};" for name, value in values.items())
        return self.browser.evaluate(f"(async () => {{ {PRELUDE} {given} {body} }})()")

    def sees(self):
        return self.run(SEEN)

    def texts(self, selector):
        return self.run("return all(selector).map((element) => element.textContent);", selector=selector)

    def click_at(self, point):
        self.browser.click(*map(round, point))
        return self.sees()

    def scroll_to(self, selector, index=0):
        """Returns the element's middle."""
        script = """
          const element = all(selector)[index];
          if (!element.contains(document.elementFromPoint(...middleOf(element))))
            element.scrollIntoView({ block: "center", inline: "nearest" });
          return middleOf(element);
        """
        return self.run(script, selector=selector, index=index)

    def click(self, selector, index=0):
        return self.click_at(self.scroll_to(selector, index))

    def type(self, *keys):
        self.press(*keys)
        return self.sees()

    def tab_to(self, selector):
        """Returns the number of presses."""
        script = """
          if (document.activeElement.matches(selector)) return null;
          const order = document.activeElement.compareDocumentPosition(one(selector));
          return order & Node.DOCUMENT_POSITION_FOLLOWING ? "Tab" : "Shift+Tab";
        """
        for presses in range(30):
            if not (key := self.run(script, selector=selector)):
                return presses
            self.press(key)
        raise AssertionError(f"Tab does not reach {selector}")

    def draw_solids(self, are_drawn):
        """Without a graphics card a picture takes far longer than all else, and few tests look at its pixels."""
        self.run("viewer.stage.camera.layers.set(layer);", layer=0 if are_drawn else 1)

    def pixels_of_picked_hues(self):
        """How many are magenta, and how many cyan."""
        script = """
          const { renderer, scene, camera } = viewer.stage;
          renderer.render(scene, camera);
          const gl = renderer.getContext();
          const pixels = new Uint8Array(4 * gl.drawingBufferWidth * gl.drawingBufferHeight);
          gl.readPixels(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
          const counts = [0, 0];
          for (let i = 0; i < pixels.length; i += 4) {
            const [red, green, blue] = pixels.subarray(i, i + 3);
            counts[0] += red > green + 60 && blue > green + 20;
            counts[1] += green > red + 60 && blue > red + 60;
          }
          return counts;
        """
        return self.run(script)

    def painted(self):
        """The world boxes of the solids that have each of the two colours of the mark's note, as lists of six."""
        script = """
          const { Color } = await import("three");
          return all("#mark-bodies i").map((key) => {
            const colour = new Color(key.style.backgroundColor).convertSRGBToLinear().getHex();
            const box = new Box3();
            viewer.stage.scene.traverseVisible((node) => {
              if (node.material?.color.getHex() === colour) box.expandByObject(node);
            });
            return box.isEmpty() ? null : [...box.min.toArray(), ...box.max.toArray()];
          });
        """
        return self.run(script)

    def covered(self, *selectors):
        """Those whose middles are out of the window, or under something else."""
        script = "return selectors.filter((id) => !one(id).contains(document.elementFromPoint(...middleOf(one(id)))));"
        return self.run(script, selectors=selectors)

    def out_of_sight(self, times=(0,)):
        """What stands in place of the picture where the object and the tools are, at those shares of the motion."""
        script = """
          const slider = one("#time");
          return times.flatMap((share) => {
            slider.valueAsNumber = share * slider.max;
            slider.dispatchEvent(new Event("input"));
            const { object, arms } = viewer.cell;
            const tools = arms.map(({ tool }) => tool.getWorldPosition(new Vector3()));
            const points = [new Box3().setFromObject(object).getCenter(new Vector3()), ...tools];
            return points.map((point) => document.elementFromPoint(...onScreen(point))?.id ?? "nothing");
          }).filter((id) => id !== "canvas");
        """
        return self.run(script, times=times)
