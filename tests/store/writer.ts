// Another process on the same history: `writer.ts FOLDER COUNT` finishes COUNT audits, then leaves one running.
import { Store } from '../../src-main/store/store.ts';
import { record, result } from '../report/records.ts';

const [folder, count] = process.argv.slice(2);
const { request, subject } = record();
const store = new Store(folder);
for (let done = 0; ; done++) {
  const id = store.add(request, subject);
  store.start(id);
  store.markInterrupted();
  store.record(id, [{ type: 'estimate', result: result({ stopped: null }) }]);
  if (done === Number(count)) {
    process.send(id);
    break;
  }
  store.finish(id, { status: 'done', result: result() });
}
process.on('disconnect', () => store.close());
