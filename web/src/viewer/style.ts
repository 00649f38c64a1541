/** The viewer's look. The paper stays white in dark mode, since it shows what was sent. */

export const STYLE = `
:host {
  --bar: light-dark(#ffffff, #20242b);
  --desk: light-dark(#e8eaee, #14171c);
  --text: light-dark(#1c2128, #e8eaee);
  --quiet: light-dark(#555e6b, #a4adba);
  --line: light-dark(#d3d7de, #383e48);
  --warning: light-dark(#a13800, #ffab70);
  --focus: light-dark(#1a5fd0, #82b1ff);
  color-scheme: light dark;
  position: relative;
  display: flex;
  flex-direction: column;
  box-sizing: border-box;
  height: 80vh;
  min-width: 0;
  overflow: hidden;
  border: 1px solid var(--line);
  background: var(--desk);
  color: var(--text);
  font: 14px/1.4 system-ui, sans-serif;
}
:host([hidden]), :host([no-turn]) .turn { display: none; }
* { box-sizing: border-box; }
/* The words are English, and turning and zooming measure from the left. */
.toolbar, .stack, .alert, .status { direction: ltr; }
p, figure { margin: 0; }
:focus-visible { outline: 2px solid var(--focus); outline-offset: -2px; }

.toolbar { container-type: inline-size; background: var(--bar); border-bottom: 1px solid var(--line); }
.controls { display: flex; flex-wrap: wrap; justify-content: space-between; padding: 4px 6px; }
.controls > div { display: flex; align-items: center; }
button, input { height: 36px; border-radius: 6px; background: none; color: inherit; font: inherit; }
button { display: grid; place-items: center; min-width: 36px; padding: 0; border: 0; cursor: pointer; }
button[aria-disabled="true"] { opacity: 0.35; cursor: default; }
@media (hover: hover) { button[aria-disabled="false"]:hover { background: var(--desk); } }
.fit { min-width: 48px; font-variant-numeric: tabular-nums; }
input { width: 44px; height: 30px; margin: 0 6px; border: 1px solid var(--line); text-align: center; }
.pages { color: var(--quiet); white-space: nowrap; }
svg { width: 20px; fill: none; stroke: currentColor; stroke-width: 1.6; stroke-linecap: round; stroke-linejoin: round; }
@media (pointer: coarse) { button { height: 44px; } input { font-size: 16px; } }
@container (width < 440px) { .previous, .next { display: none; } }

.origin { display: flex; gap: 20px; padding: 6px 14px; border-top: 1px solid var(--line); color: var(--quiet); }
.origin:empty { display: none; }
.origin span { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.origin span + span { flex: none; max-width: 60%; }
.origin bdi { color: var(--text); }

.stack {
  --zoom: 1;
  --shape: 0.75;
  position: relative;
  flex: 1;
  min-height: 0;
  overflow: auto;
  overflow-anchor: none;
  scrollbar-gutter: stable;
  padding: 0 12px;
}
figure { width: calc(var(--zoom) * min(100%, 880px)); margin: 0 auto; padding-top: 12px; }
figcaption { display: grid; padding: 6px 0; color: var(--quiet); font-size: 12px; text-align: center; }
.damage { color: var(--warning); font-size: 13px; overflow-wrap: anywhere; }
.paper { container-type: size; aspect-ratio: var(--shape); background: #fff; box-shadow: 0 1px 4px #0004; }
.face, canvas { position: absolute; inset: 0; width: 100%; height: 100%; }
.paper { position: relative; }
.whole, .marks { image-rendering: pixelated; }
:is([data-turn="90"], [data-turn="270"]) .paper { aspect-ratio: 1 / var(--shape); }
:is([data-turn="90"], [data-turn="270"]) .face { width: 100cqh; height: 100cqw; transform-origin: 0 0; }
[data-turn="90"] .face { transform: translateX(100cqw) rotate(90deg); }
[data-turn="180"] .face { transform: rotate(180deg); }
[data-turn="270"] .face { transform: translateY(100cqh) rotate(270deg); }
.stack .paper.lost { display: grid; place-items: center; aspect-ratio: 4; background: var(--bar); }

.alert { padding: 12px 14px; background: var(--bar); color: var(--warning); white-space: pre-line; }
.alert { overflow-wrap: anywhere; }
.alert::first-line { font-weight: 600; }
.status { position: absolute; bottom: 16px; left: 50%; translate: -50%; padding: 6px 14px; border-radius: 16px; }
.status { background: var(--text); color: var(--bar); white-space: nowrap; }
.alert:empty, .status:empty { padding: 0; }
`;
