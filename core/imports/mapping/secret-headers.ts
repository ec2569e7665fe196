const SECRET_PART =
  /pass(w|phrase|code)|pwd|secret|token|apikey|privatekey|credential|kennwort|motdepasse|contraseña|wachtwoord|hasło|пароль|密码|密碼|口令|パスワード|비밀번호/u;
/** These turn up inside harmless words, such as "passenger" and "shipping". */
const SECRET_WORDS = new Set(['pass', 'pw', 'psw', 'pin', 'senha', 'clave']);

/** A header's words in lower case, whether spaces, punctuation or capitals part them. */
export function wordsOf(text: string): string[] {
  const parted = text.normalize('NFKC').replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  return parted.toLowerCase().match(/[\p{L}\p{M}]+|\p{N}+/gu) ?? [];
}

/** Whether a column may hold secrets, although no secret field is known to be its own. */
export function looksSecret(header: string): boolean {
  const words = wordsOf(header);
  return SECRET_PART.test(words.join('')) || words.some((word) => SECRET_WORDS.has(word));
}
