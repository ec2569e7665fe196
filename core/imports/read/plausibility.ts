/**
 * How much a text looks like writing in one language, from 0 to about 1. Most legacy encodings decode any bytes at all, and
 * `chardet` needs pages of prose, while a table may hold one accented name. So only characters beyond ASCII are judged.
 */
export interface Profile {
  encoding: string;
  /** The weight of a character, given the whole run of letters that it is in. */
  weigh(character: string, word: string): number;
}

const ASCII_LETTER = /[a-z]/i;
const CASE_BREAK = /\p{Ll}\p{Lu}/u;
/** Greek and Hebrew write these letters only at the end of a word. */
const EARLY_FINAL_FORM = /[ςךםןףץ]./;
const USUAL_SYMBOLS = '€£¥–—‘’“”„…«»°§©®™·•±×½¼¾²³¿¡´\u00a0';
/** These can stand between two letters. */
const JOINERS = '’´–—…·×°®™\u00a0';

function latin(encoding: string, letters: string): Profile {
  const known = letters + letters.toUpperCase();
  return {
    encoding,
    weigh(character, word) {
      if (word.length > 1 && !ASCII_LETTER.test(word)) return 0.3;
      const breaksCase = /\p{Lu}/u.test(character) && CASE_BREAK.test(word);
      return known.includes(character) && !breaksCase ? 1 : 0.5;
    },
  };
}

/** Other alphabets share their byte values, so it takes the frequent letters to tell them apart. */
function alphabet(encoding: string, frequent: string): Profile {
  return {
    encoding,
    weigh(character, word) {
      if (ASCII_LETTER.test(word) || CASE_BREAK.test(word) || EARLY_FINAL_FORM.test(word)) return 0;
      return frequent.includes(character.toLowerCase()) ? 0.95 : 0.6;
    },
  };
}

/** These character sets keep their everyday characters together, under the first bytes that `rows` spans. */
function ideographic(encoding: string, lowestTrail: number, ...rows: [number, number][]): Profile {
  let everyday: Set<string> | undefined;
  function list(): Set<string> {
    const bytes: number[] = [];
    for (const [first, last] of rows) {
      for (let lead = first; lead <= last; lead++) {
        for (let trail = lowestTrail; trail < 0xff; trail++) bytes.push(lead, trail, 0x20);
      }
    }
    return new Set(new TextDecoder(encoding).decode(Uint8Array.from(bytes)));
  }
  return {
    encoding,
    weigh(character) {
      everyday ??= list();
      return everyday.has(character) ? 1 : /[\uff61-\uff9f]/.test(character) ? 0.6 : 0.3;
    },
  };
}

const FREQUENT_HANGUL =
  '가각간갈감강개객거건검것게격견결경계고곡골공과관광교구국군권귀규그근글금급기길김까나날남내냉너네녀년노녹농누' +
  '뉴는늘능니님다단달담당대더데도독동되된두드들등디따라락란람랑래량러런레력련렬령로록론료루류르른를름리린림립마' +
  '만말망매머메면명모목무문물미민바박반발밥방배백버번법베변별병보복본볼봉부북분불브블비빨사산살삼상새색생서석선' +
  '설성세센소속손송수순술쉬스습승시식신실심아악안않알압액야약양어억언업없었에여역연열영예오온올와완외요용우운울' +
  '움원월위유육윤으은을음의이인일임입있자작장재저적전절점접정제조족종좌주죽준중즈증지직진질집차착참창채책처천철' +
  '청체초총최추축출충치친침카커컴컵케코콜크키타탁탄탕태택터테토통트특티팀파판팩페편평포표품풍프플피필하학한할함' +
  '합항해했행향허현형호홍화확환활황회효후휴희';

/** Every Hangul syllable has the bytes of an everyday Chinese character, so only the frequent ones show Korean. */
function korean(): Profile {
  const { encoding, weigh } = ideographic('euc-kr', 0xa1, [0xa1, 0xa1], [0xb0, 0xc8]);
  return {
    encoding,
    weigh(character, word) {
      const weight = weigh(character, word);
      if (weight < 1 || word.length < 2) return weight;
      return FREQUENT_HANGUL.includes(character) ? 1.02 : 0.96;
    },
  };
}

/** The earlier one wins a tie. */
export const PROFILES: Profile[] = [
  latin('windows-1252', 'àáâãäåæçèéêëìíîïñòóôõöøùúûüßœšžµºª'),
  latin('windows-1250', 'ąćęłńóśźż'),
  latin('windows-1250', 'áäčďéěíĺľňóôřšťúůýž'),
  latin('windows-1250', 'áéíóöőúüű'),
  latin('windows-1250', 'ăâîşţ'),
  latin('windows-1250', 'čćđšž'),
  latin('windows-1254', 'âçğıİîöşûü'),
  latin('windows-1252', 'áæðéíóöúýþ'),
  latin('windows-1257', 'ąčęėįšųūž'),
  latin('windows-1257', 'āčēģīķļņšūž'),
  ideographic('gb18030', 0xa1, [0xa1, 0xa3], [0xb0, 0xd7]),
  ideographic('shift_jis', 0x40, [0x81, 0x83], [0x87, 0x98]),
  korean(),
  ideographic('big5', 0x40, [0xa1, 0xa1], [0xa4, 0xc6]),
  alphabet('windows-1251', 'оеаинтсрвлкмдпуіыья'),
  alphabet('windows-1253', 'αάοόιίεέτσςνηήυρπκμλ'),
  alphabet('windows-1255', 'יוהלארתבמשנםע'),
  alphabet('windows-1256', 'اليمونرتبةعدسف'),
];

const NO_TEXT = /[\ufffd\p{Cc}\p{Co}]/u;

export function isIdeographic(encoding: string): boolean {
  return !encoding.startsWith('windows-');
}

export function plausibility(text: string, { encoding, weigh }: Profile): number {
  let [sum, count] = [0, 0];
  // Long runs are cut up, because each letter is weighed against its whole run.
  for (const { 0: run, 1: word, index } of text.matchAll(/(\p{L}{1,40})|\P{ASCII}/gu)) {
    for (const character of run) {
      if (character < '\x80') continue;
      count++;
      if (NO_TEXT.test(character)) sum -= 1;
      else if (word || isIdeographic(encoding)) sum += weigh(character, run);
      else sum += weighSymbol(character, text.charAt(index - 1), text.charAt(index + 1));
    }
  }
  return sum / Math.max(count, 1);
}

function weighSymbol(symbol: string, before: string, after: string): number {
  if (/^\p{L}{2}$/u.test(before + after) && !JOINERS.includes(symbol)) return 0;
  // Nobody writes ¿§·, but the bytes of 咖啡 start so.
  if (before !== after && /^[¡-¿]{3}$/.test(before + symbol + after)) return 0.5;
  return USUAL_SYMBOLS.includes(symbol) ? 1 : 0.5;
}
