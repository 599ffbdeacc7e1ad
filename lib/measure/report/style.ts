export const STYLE = `
:root { --ink: #1d2433; --faint: #5d6678; --rule: #dfe3ea; --data: #2864a8; --onset: #c25e00; --bad: #c0262d; --good: #1b7a43; }
* { box-sizing: border-box; }
body { margin: 0 auto; max-width: 1060px; padding: 24px 20px 60px; font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: #fff; overflow-wrap: break-word; }
h1 { margin: 0; font-size: 26px; line-height: 1.2; }
h2 { margin: 36px 0 8px; padding-bottom: 4px; font-size: 19px; border-bottom: 1px solid var(--rule); }
h3 { margin: 22px 0 6px; font-size: 15px; }
.note { margin: 4px 0 10px; color: var(--faint); font-size: 13.5px; }
.verdict { margin: 16px 0; padding: 14px 18px; border-left: 6px solid var(--faint); border-radius: 4px; background: #f2f4f8; font-size: 18px; }
.verdict.pass { border-color: var(--good); background: #e9f6ee; }
.verdict.fail { border-color: var(--bad); background: #fcecec; }
.warnings { margin: 12px 0; padding: 10px 14px 10px 32px; border-radius: 4px; background: #fff6e0; }
b.pass { color: var(--good); }
b.fail { color: var(--bad); }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 13.5px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 8px; border-bottom: 1px solid var(--rule); vertical-align: top; }
th { color: var(--faint); font-weight: 600; vertical-align: bottom; }
.number { text-align: right; }
td.number { white-space: nowrap; }
.word { text-align: left; }
.words { white-space: normal; }
.charts { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 420px), 1fr)); gap: 12px 28px; }
.charts > * { max-width: 640px; }
figure { margin: 0 0 10px; break-inside: avoid; }
figcaption { font-size: 13.5px; font-weight: 600; }
audio { height: 32px; max-width: 100%; margin-bottom: 10px; }
svg { display: block; width: 100%; height: auto; }
svg text { font-size: 12px; fill: var(--faint); }
.grid { stroke: var(--rule); }
.bar { fill: var(--data); }
.dots { stroke: var(--data); stroke-width: 4; stroke-linecap: round; }
.dots.many { stroke-width: 1.5; }
.limit { stroke: var(--bad); stroke-dasharray: 5 4; }
.band { fill: var(--good); fill-opacity: 0.12; stroke: var(--good); stroke-opacity: 0.6; }
.findings { margin: 16px 0 24px; }
.trend { stroke: var(--ink); }
.wave { fill: var(--data); stroke: var(--data); stroke-linejoin: round; }
.trace { fill: none; stroke: var(--data); stroke-width: 1.3; }
.onset { stroke: var(--onset); stroke-width: 1.5; }
.offset { stroke: var(--onset); stroke-dasharray: 2 3; }
.fault { stroke: var(--bad); stroke-width: 2.5; fill: none; }
.bit { fill: #f2f4f8; stroke: #fff; }
.bit.start { fill: #ffe3c4; }
.bit.stop { fill: #d5efdf; }
svg .byte { font-weight: 600; fill: var(--ink); }
svg .bad { fill: var(--bad); }
hr.next { margin: 56px 0; border: 0; border-top: 3px double var(--faint); }
.preface { white-space: pre-line; }
.paper { fill: #f7f8fb; }
.legend { display: flex; flex-wrap: wrap; gap: 0 16px; font-size: 13px; }
summary { margin: 8px 0; cursor: pointer; font-weight: 600; }
`;
