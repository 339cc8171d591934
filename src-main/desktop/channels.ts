/** The messages between the preload and the main process. */
export const CHANNELS = {
  chooseFolder: 'choose-folder',
  saveFile: 'save-file',
  command: 'command',
} as const;
