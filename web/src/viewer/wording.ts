/** The program's messages, for people who have no command line. */

/** Advice that follows a semicolon, and names a flag or the program. */
const COMMAND_ADVICE = /; (?:[^;]* )?(?:--[a-z]|`?huff-fax (?:en|de)co)[^;]*/g;

export function withoutCommands(message: string): string {
  return message.replace(COMMAND_ADVICE, "");
}
