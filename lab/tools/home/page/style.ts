// The look of the home page. Its colours are Jupyter's, or mid-tones, so it follows the light and the dark theme.

export const STYLE = `
#mtlab-home-button { margin: 2px 6px 2px auto; padding: 0 14px; border: 1px solid var(--jp-border-color1); border-radius: 3px;
  color: var(--jp-ui-font-color1); background: var(--jp-layout-color1); cursor: pointer; }
#mtlab-home { --tone: #8a8f98; overflow: auto; outline: none; padding: 20px max(20px, 50% - 30em) 48px; font-size: 15px; line-height: 1.5;
  color: var(--jp-content-font-color1); background: var(--jp-layout-color1); overflow-wrap: anywhere; }
#mtlab-home :is(.passed, .firm) { --tone: #2e9e5b; }
#mtlab-home :is(.wrong, .shaky, .trouble) { --tone: #e0564c; }
#mtlab-home :is(.growing, .note) { --tone: #cf8a1d; }
#mtlab-home [tabindex="-1"] { outline: none; }
#mtlab-home h1 { margin: 0 0 10px; font-size: 1.6em; line-height: 1.25; }
#mtlab-home h2 { margin: 24px 0 4px; font-size: 1.15em; }
#mtlab-home h3 { margin: 0; font-size: 1.05em; }
#mtlab-home p { margin: 4px 0 8px; }
#mtlab-home p:empty { display: none; }
#mtlab-home .lead { font-size: 1.15em; }
#mtlab-home .quiet { color: var(--jp-content-font-color2); font-size: 0.92em; }
#mtlab-home :is(.note, .trouble) { padding: 6px 12px; border-left: 4px solid var(--tone); background: color-mix(in srgb, var(--tone) 12%, transparent); }
#mtlab-home .strip { display: flex; flex-wrap: wrap; align-items: center; gap: 6px 8px; margin: 4px 0; }
#mtlab-home .spread { justify-content: space-between; }

#mtlab-home :is(button, input) { padding: 7px 14px; border: 1px solid var(--jp-border-color1); border-radius: 6px; font: inherit;
  color: inherit; background: none; text-align: left; }
#mtlab-home :is(button:enabled, summary) { cursor: pointer; }
#mtlab-home button:disabled:not(.option) { display: none; }
#mtlab-home :is(button, input, textarea, summary):focus-visible { outline: 3px solid #4c9aff; outline-offset: 1px; }
#mtlab-home button.primary { border-color: transparent; color: #fff; background: #1565c0; }
#mtlab-home button.link { padding: 0; border: 0; color: var(--jp-content-link-color); }
#mtlab-home button.link:hover { text-decoration: underline; }
#mtlab-home button.chip { padding: 2px 10px; border-radius: 22px; font-size: 0.92em; }
#mtlab-home button.chip b { color: var(--tone); }
#mtlab-home :is(button, .card):is(.passed, .wrong) { border-color: var(--tone); background: color-mix(in srgb, var(--tone) 11%, transparent); }
#mtlab-home summary { padding: 6px 0; }
@media (pointer: coarse) {
  #mtlab-home :is(button, input, summary) { box-sizing: border-box; min-height: 44px; }
  #mtlab-home :is(input, .editor.editor) { font-size: 16px; } /* or a tablet zooms in on it */
}

#mtlab-home .cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(19em, 100%), 1fr)); gap: 0 14px; }
#mtlab-home .card { margin: 10px 0; padding: 12px 16px; border: 1px solid var(--jp-border-color2); border-radius: 8px; }
#mtlab-home .card h2 { margin: 0; font-size: 1em; }
#mtlab-home .lessons { margin: 0; padding: 0; list-style: none; }
#mtlab-home .lesson { padding: 10px 0; border-top: 1px solid var(--jp-border-color2); }
#mtlab-home .lesson p { margin: 2px 0; }
#mtlab-home .meter { display: flex; gap: 3px; }
#mtlab-home .meter i { width: 16px; height: 8px; border-radius: 2px; background: var(--tone); }
#mtlab-home .meter :is(.open, .checking) { opacity: 0.3; }
#mtlab-home dl { display: grid; grid-template-columns: max-content 1fr; gap: 6px 14px; margin: 0; }
#mtlab-home dt { padding-left: 8px; border-left: 4px solid var(--tone); }
#mtlab-home dd { margin: 0; }

#mtlab-home :is(code, pre, textarea, input, .editor) { font-family: var(--jp-code-font-family); }
#mtlab-home :not(pre) > code { padding: 1px 4px; border-radius: 3px; font-size: 0.92em; background: rgba(128, 128, 128, 0.16); }
#mtlab-home :is(pre, .editor) { margin: 10px 0; padding: 8px 0; border-radius: 6px; font-size: 13px; line-height: 1.45;
  background: rgba(128, 128, 128, 0.1); white-space: pre-wrap; }
#mtlab-home pre > code { display: block; padding: 0 10px; font-size: inherit; line-height: inherit; }
#mtlab-home .listing { counter-reset: line; }
#mtlab-home .listing > * { display: block; padding-left: 3.2em; text-indent: -3.2em; color: inherit; }
#mtlab-home .listing > ::before { counter-increment: line; content: counter(line); display: inline-block; width: 2.2em; margin-right: 1em;
  text-indent: 0; text-align: right; opacity: 0.6; }
#mtlab-home .listing mark { background: rgba(207, 138, 29, 0.3); }
#mtlab-home .editor { display: flex; padding: 0; border: 1px solid var(--jp-border-color1); }
#mtlab-home .editor > * { margin: 0; padding: 8px; border: 0; font: inherit; color: inherit; background: none; white-space: pre; }
#mtlab-home .editor pre { min-width: 1.4em; text-align: right; opacity: 0.6; }
#mtlab-home .editor textarea { flex: 1; min-width: 0; resize: none; }
#mtlab-home .options { display: grid; gap: 6px; margin: 10px 0; }
#mtlab-home .option kbd { margin-right: 10px; padding: 1px 7px; border-radius: 4px; font: inherit; background: rgba(128, 128, 128, 0.2); }
`;
