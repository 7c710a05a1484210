// The page's style sheet: one column on a phone, up to three on a desk, in the reader's light or dark scheme.
#pragma once

#include <string_view>

namespace hyperball::page {

inline constexpr std::string_view style_sheet = R"css(
:root { color-scheme: light dark; --page: #f5f6f8; --card: #fff; --ink: #1b2230; --soft: #596274;
  --hair: #e2e5eb; --data: #1f62c4; --mark: #b8420a }
@media (prefers-color-scheme: dark) {
  :root { --page: #11151c; --card: #1a202a; --ink: #e5e9f0; --soft: #9ca7b8; --hair: #2e3644; --data: #6fb0ff;
    --mark: #ffab66 }
}
* { box-sizing: border-box }
body { max-width: 1280px; margin: 0 auto; padding: 16px clamp(8px, 2vw, 24px); background: var(--page);
  color: var(--ink); font: 15px/1.45 system-ui, sans-serif; -webkit-text-size-adjust: 100% }
header { padding: 4px clamp(10px, 2vw, 22px) }
section { margin: 14px 0; padding: clamp(10px, 2vw, 22px); background: var(--card); border: 1px solid var(--hair);
  border-radius: 10px }
h1 { margin: 0; font-size: 1.7em; overflow-wrap: anywhere }
h2 { margin: 0; font-size: 1.25em }
h3 { margin: 0 0 6px; font-size: 1em }
p { margin: 4px 0; color: var(--soft) }
ul { margin: 4px 0 0; padding-left: 1.2em; overflow-wrap: anywhere }
nav { display: flex; flex-wrap: wrap; margin: 0 -8px }
a { min-width: 44px; padding: 0 8px; color: var(--data); line-height: 44px }
#notices { border-color: var(--mark) }
.accuracy { color: var(--ink) }
small, dt, th, figcaption, .meaning, .standouts p { color: var(--soft); font-size: 13px; font-weight: 400 }
small { white-space: nowrap }
b { color: var(--ink) }
dl { display: grid; grid-template-columns: repeat(auto-fill, minmax(max(130px, 13%), 1fr)); gap: 12px 16px;
  margin: 10px 0 0 }
dd { margin: 0; font-size: 1.15em; font-weight: 600 }
dt { color: var(--ink) }
.meaning { line-height: 1.3 }
.wide { grid-column: span 2 }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(320px, 100%), 1fr)); gap: 18px 26px;
  margin-top: 16px }
figure { margin: 0; min-width: 0 }
figcaption { margin-top: 4px }
@media (min-width: 600px) { .standouts small { display: inline-block; min-width: 5em } }
.rows { overflow-x: auto }
.standouts { grid-column: 1 / -1; max-width: 800px }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
td, th { padding: 3px 0 3px 10px; border-bottom: 1px solid var(--hair); text-align: right; vertical-align: baseline }
td:first-child, th:first-child { width: 1.5em; padding-left: 0 }
.name { text-align: left; white-space: pre-wrap }
.long { min-width: 6em; overflow-wrap: anywhere }
.letter { color: var(--mark); font-weight: 600 }
.scale { white-space: nowrap }
.scale i { display: inline-block; width: 56px; height: 9px; background: var(--data);
  mask-image: linear-gradient(90deg, #0004, #000) }
pre { margin: 10px 0; padding: 10px 12px; background: var(--page); border-radius: 6px; white-space: pre-wrap;
  overflow-wrap: anywhere; user-select: all }
svg { display: block; width: 100%; max-width: 520px; overflow: visible; font-size: 12px }
.tick { fill: var(--soft) }
.x, .label { text-anchor: middle }
.y { text-anchor: end }
.label { fill: var(--ink); font-size: 13px }
.grid { stroke: var(--hair) }
.axis { fill: none; stroke: var(--soft) }
.line { fill: none; stroke: var(--data); stroke-width: 1.5; stroke-linejoin: round }
.band { fill: var(--data); opacity: .28 }
.dot, .box { fill: var(--data) }
.rule { stroke: var(--mark); stroke-dasharray: 4 3 }
.lead { stroke: var(--mark); stroke-width: .7 }
.ring { fill: none; stroke: var(--mark); stroke-width: 1.6 }
.note { fill: var(--mark); stroke: var(--card); stroke-width: 3; paint-order: stroke; font-weight: 600 }
@media print { nav { display: none } figure, .standouts { break-inside: avoid } }
)css";

}  // namespace hyperball::page
