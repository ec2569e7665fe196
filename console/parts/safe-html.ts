import DOMPurify from 'dompurify';

/**
 * The content security policy reports a style or a handler as soon as it is parsed, even in an inert document, but lets
 * a script set the same styles. So their names are masked while the text is parsed. DOMPurify does not rely on that.
 */
const MASK = 'data-masked-';
const REPORTED = /style|(?<=[\s"'/])on(?=[a-z]+\s*=)/gi;
const MASKS = new RegExp(`${MASK}(?=style|on)`, 'gi');
const unmasked = (text: string) => text.replace(MASKS, '');

const RULES = {
  USE_PROFILES: { html: true, svg: true },
  // Controls could pose as the console's own, and dialogs and popovers are drawn above any container.
  FORBID_TAGS: ['form', 'input', 'button', 'select', 'textarea', 'dialog', 'audio', 'video', 'source', 'image'],
  FORBID_ATTR: ['popover', 'srcset', 'background'],
  ADD_FORBID_CONTENTS: [`${MASK}style`],
  RETURN_DOM_FRAGMENT: true as const,
};

function restore(element: Element): void {
  const style = unmasked(element.getAttribute(`${MASK}style`) ?? '');
  for (const attribute of [...element.attributes]) {
    if (attribute.name.includes(MASK)) element.removeAttributeNode(attribute);
    else if (attribute.value.includes(MASK)) attribute.value = unmasked(attribute.value);
  }
  if (style && (element instanceof HTMLElement || element instanceof SVGElement)) element.style.cssText = style;
}

/** The nodes of a text of HTML, less anything that could run, ask for input or load from elsewhere. */
export function safeHtml(html: string): DocumentFragment {
  const nodes = DOMPurify.sanitize(html.replace(REPORTED, `${MASK}$&`), RULES) ?? new DocumentFragment();
  const texts = document.createNodeIterator(nodes, NodeFilter.SHOW_TEXT);
  for (let text = texts.nextNode(); text; text = texts.nextNode()) text.nodeValue = unmasked(text.nodeValue ?? '');
  for (const element of nodes.querySelectorAll('*')) restore(element);
  for (const image of nodes.querySelectorAll('img')) {
    if (!/^data:image\//i.test(image.getAttribute('src') ?? '')) image.replaceWith(image.alt);
  }
  return nodes;
}

export function escapeHtml(text: unknown): string {
  return String(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
