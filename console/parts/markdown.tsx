import ReactMarkdown from 'react-markdown';
import gfm from 'remark-gfm';

/** Import it with `lazy`. HTML in the text stays text, and a link cannot run script. */
export default function Markdown({ text }: { text: string }) {
  return (
    <div className="markdown">
      <ReactMarkdown remarkPlugins={[gfm]}>{text}</ReactMarkdown>
    </div>
  );
}
