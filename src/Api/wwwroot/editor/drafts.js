/** Keeps what was typed while this tab is open, through Back and a reload. */

/** @import { Draft } from './draft.js' */

const STORE = 'drafts';

/** @type {Map<string, Draft>} By the editor's address. */
export const drafts = new Map(JSON.parse(sessionStorage.getItem(STORE) ?? '[]'));

addEventListener('pagehide', () => {
  try {
    sessionStorage.setItem(STORE, JSON.stringify([...drafts]));
  } catch {
    // They are more than the browser keeps. Older ones must not come back in their place.
    sessionStorage.removeItem(STORE);
  }
});
