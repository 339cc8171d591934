export type ExaminationJob = object;

export async function examine(_: ExaminationJob) {
  return null;
}
