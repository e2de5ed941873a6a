import { ARROW_COLOUR, type Box, boxAround, drawArrow, placeLabel } from "./arrows.ts";
import { type Diagram, preorder } from "./diagram.ts";
import { LABEL_SIZE, layOut } from "./layout.ts";
import type { Markup } from "./markup.ts";
import { element, INK, MUTED, roundStep, svgDocument, textWidth, through } from "./svg.ts";

const NAME_SIZE = 13;
const MARGIN = 8;

export interface DiagramOptions {
  /** The file's title, which is not drawn. */
  readonly title?: string;
  /** The unit of the lengths. With it, branches are to scale if they all have lengths; without, the tips line up. */
  readonly unit?: string;
  /** Of the branches. */
  readonly colour?: string;
}

export function diagramSvg(diagram: Diagram, { title = "Network", unit, colour = INK }: DiagramOptions): Markup {
  const { taxa, root, labels, arrows } = diagram;
  const { children, points, courses, scale } = layOut(diagram, unit !== undefined);
  const lines: Box[] = [];
  const texts: Box[] = [];
  const write = (text: string, size: number, x: number, y: number, fill: string, endsAtX = false) => {
    const width = textWidth(text, size);
    const left = endsAtX ? x - width : x;
    texts.push({ left, right: left + width, top: y - size / 2, bottom: y + size / 2 });
    const anchor = endsAtX ? "end" : undefined;
    return element("text", { x, y: y + 0.35 * size, "font-size": size, fill, "text-anchor": anchor }, text);
  };

  // A lineage that leads to no leaf lives on only through its arrows, and takes their colour.
  const isLiving = children.map((_, node) => node < taxa.length);
  const paths = { living: through([{ x: 0, y: points[root].y }, points[root]]), ghost: "" };
  for (const node of preorder(root, children).reverse()) {
    for (const child of children[node]) {
      const corner = { x: points[node].x, y: points[child].y };
      paths[isLiving[child] ? "living" : "ghost"] += through([points[node], corner, points[child]]);
      lines.push(boxAround(points[node], corner), boxAround(corner, points[child]));
      isLiving[node] ||= isLiving[child];
    }
  }
  const stroke = { fill: "none", "stroke-width": 1.6, "stroke-linecap": "square" };
  for (const course of courses) lines.push(...course.slice(1).map((point, i) => boxAround(course[i], point)));

  const content = [
    paths.ghost !== "" && element("path", { d: paths.ghost, stroke: ARROW_COLOUR, ...stroke }),
    element("path", { d: paths.living, stroke: colour, ...stroke }),
    arrows.map((arrow, i) => drawArrow(courses[i], arrow)),
    taxa.map((name, leaf) => write(name, NAME_SIZE, points[leaf].x + 6, points[leaf].y, INK)),
    labels.map(
      (label, node) => !!label && write(label, LABEL_SIZE, points[node].x - 4, points[node].y - 7, MUTED, true),
    ),
    arrows.map(({ label }, i) => {
      if (!label) return false;
      const { x, y, isLeft } = placeLabel(label, courses[i], lines, texts);
      return write(label, LABEL_SIZE, x, y, ARROW_COLOUR, isLeft);
    }),
  ];
  if (scale !== null) {
    const length = roundStep(90 / scale);
    const y = Math.max(...points.map((point) => point.y)) + 26;
    const bar = through([0, length * scale].map((x) => ({ x, y })));
    content.push(element("path", { d: bar, stroke: MUTED, "stroke-width": 1.2 }), [
      write(`${length} ${unit}`, LABEL_SIZE, length * scale + 6, y, MUTED),
    ]);
  }

  const all = [...lines, ...texts];
  const [left, top] = [Math.min(0, ...all.map((box) => box.left)), Math.min(...all.map((box) => box.top))];
  const [right, bottom] = [Math.max(...all.map((box) => box.right)), Math.max(...all.map((box) => box.bottom))];
  const transform = `translate(${Math.round(MARGIN - left)} ${Math.round(MARGIN - top)})`;
  return svgDocument(right - left + 2 * MARGIN, bottom - top + 2 * MARGIN, title, element("g", { transform }, content));
}
