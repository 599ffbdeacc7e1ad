/** For file pickers and the listing of folders. What a file holds is told from its content alone. */
export const AUDIO_EXTENSIONS = [
  ...["wav", "wave", "bwf", "rf64", "w64", "aif", "aiff", "aifc", "caf", "flac", "ogg", "oga", "mp3", "mp2"],
  ...["m4a", "m4b", "mp4", "m4v", "mov", "qta", "3gp", "3gpp", "aac", "opus", "webm", "weba", "mka", "mkv", "wma"],
  ...["wmv", "amr", "wv", "ape", "tta", "au", "snd", "avi", "ac3", "mts", "m2ts", "mpg", "flv", "dsf", "voc"],
];

export const AUDIO_FILE_NAME = new RegExp(`\\.(${AUDIO_EXTENSIONS.join("|")})$`, "i");

/** The `accept` of a file input. */
export const AUDIO_ACCEPT = ["audio/*", ...AUDIO_EXTENSIONS.map((extension) => `.${extension}`)].join();
