const CAUSES: Record<string, string> = {
  ENOENT: 'There is no such file or folder. Check the path.',
  ENOTDIR: 'A part of the path is a file, not a folder. Check the path.',
  EEXIST: 'A file is in the way of a folder. Check the path.',
  EISDIR: 'This is a folder. Give the path of a file.',
  ENAMETOOLONG: 'The path is too long. Use a shorter one.',
  EACCES: 'Permission was denied. Change the permissions, or use another place.',
  EPERM: 'Permission was denied. Close any program that has the file open, or use another place.',
  EROFS: 'The disk is read-only. Use another place.',
  ENOSPC: 'The disk is full. Free some space and try again.',
  EFBIG: 'The file is larger than the disk or a limit on this process allows. Use another place.',
  EDQUOT: 'The disk quota is used up. Free some space and try again.',
};

export function errorCode(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Also of an error that has crossed from another process, and so has only its message. */
export function isDiskFull(error: unknown): boolean {
  const message = errorMessage(error);
  return ['ENOSPC', 'EDQUOT', 'EFBIG'].some(
    (code) => message.startsWith(code) || message.endsWith(CAUSES[code]),
  );
}

/** The cause and the fix of a failed file operation. */
export function fileFailure(error: unknown): string {
  return CAUSES[errorCode(error)] ?? errorMessage(error);
}
