import './markdown.css';
import ReactMarkdown, { type Components, defaultUrlTransform } from 'react-markdown';
import gfm from 'remark-gfm';
import { LinkTo } from './destination.tsx';

const INLINE_IMAGE = /^data:image\//i;

const COMPONENTS: Components = {
  a: ({ href = '', id, children }) =>
    /^(mailto:|#)/i.test(href) ? (
      <a href={href} id={id}>
        {children}
      </a>
    ) : (
      <LinkTo link={href}>{children}</LinkTo>
    ),
  // The content security policy admits no picture from another site.
  img: ({ src = '', alt = '', title }) =>
    INLINE_IMAGE.test(src) ? <img src={src} alt={alt} title={title} /> : <LinkTo link={src}>{alt || src}</LinkTo>,
  input: ({ checked }) => <input type="checkbox" checked={checked} disabled aria-label={checked ? 'Done' : 'To do'} />,
};

const safeUrl = (url: string, key: string) =>
  key === 'src' && INLINE_IMAGE.test(url) ? url : defaultUrlTransform(url);

/** Import it with `lazy`. HTML in the text stays text, and a link cannot run script. */
export default function Markdown({ text }: { text: string }) {
  return (
    <div className="markdown">
      <ReactMarkdown remarkPlugins={[gfm]} components={COMPONENTS} urlTransform={safeUrl}>
        {text}
      </ReactMarkdown>
    </div>
  );
}
