/** What every report is: one HTML file with no scripts, which loads nothing. */
import { Markup, markup } from "./html";
import { REPORT_VERSION } from "./store";
import { STYLE } from "./style";

export const documentOf = (title: string, body: Markup): string =>
  markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; media-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="tutti-report-version" content="${REPORT_VERSION}">
<title>${title}</title><style>${new Markup(STYLE)}</style></head>
<body>${body}</body></html>
`.source;
