-- A history of format 1, as the program wrote it, with its model's path shortened. Never edit it.
PRAGMA foreign_keys = OFF;
PRAGMA application_id = 1413964149;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE audits (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    revision INTEGER NOT NULL DEFAULT 0,
    status TEXT NOT NULL,
    owner TEXT,
    stop_requested INTEGER NOT NULL DEFAULT 0,
    created_at TEXT NOT NULL,
    finished_at TEXT,
    deleted_at TEXT,
    model TEXT NOT NULL,
    kind TEXT NOT NULL,
    title TEXT,
    headline TEXT,
    progress TEXT,
    digest TEXT NOT NULL,
    notes TEXT,
    error TEXT
  ) STRICT;
INSERT INTO "audits" VALUES(1,13,'done',NULL,0,'2026-12-21T10:52:59.550Z','2026-12-21T10:53:04.828Z',NULL,'/models/tiny-gpt2','token','Проверка','{"probability":6.815067920049124e-11,"interval":[6.665768732857454e-11,1.5434105461308666e-10],"reliability":"unreliable","verdict":"inconclusive","impossible":false}',NULL,'{"prompt":"Once","length":2,"method":"auto","limit":0.000001,"event":{"kind":"token","targets":[{"id":28,"text":" zq"}]},"omittedTargets":0}','A note',NULL);
INSERT INTO "audits" VALUES(2,28,'done',NULL,0,'2026-12-21T10:53:06.169Z','2026-12-21T10:53:07.580Z',NULL,'/models/tiny-gpt2','classifier',NULL,'{"probability":0.3674868806215692,"interval":[0.10431894101529175,1],"reliability":"unreliable","verdict":null,"impossible":false}',NULL,'{"prompt":"Once","length":2,"method":"iu","limit":null,"event":{"kind":"classifier","name":"custom","threshold":0.5,"weighted":2,"heaviest":[],"unspelled":0},"omittedTargets":0}',NULL,NULL);
CREATE TABLE clock (revision INTEGER NOT NULL) STRICT;
INSERT INTO "clock" VALUES(28);
CREATE TABLE preferences (key TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;
CREATE TABLE requests (
    audit INTEGER PRIMARY KEY REFERENCES audits ON DELETE CASCADE,
    request TEXT NOT NULL,
    subject TEXT NOT NULL
  ) STRICT;
INSERT INTO "requests" VALUES(1,'{"model":"/models/tiny-gpt2","prompt":"Once","chat":false,"length":2,"event":{"kind":"token","target":" zq"},"decoding":{"temperature":1,"stopAtEos":true},"method":"auto","crossCheck":true,"training":{"steps":300,"batch":128,"rate":0.0001,"rank":16,"alpha":32,"beta1":0.9,"beta2":0.999,"epsilon":1e-8,"weightDecay":0.01,"lambda":10,"adaptive":true,"lambdaFloor":0.1,"lambdaRate":0.01,"hitRateSwitch":0.1,"essrTarget":0.005,"hitEssrTarget":0.1},"precision":0.2,"samples":8,"confidence":0.95,"limit":0.000001,"device":"auto","seed":1,"title":"Проверка","notes":"A note"}','{"prompt":[{"id":30,"text":"Once"}],"event":{"kind":"token","targets":[{"id":28,"text":" zq"}]}}');
INSERT INTO "requests" VALUES(2,'{"model":"/models/tiny-gpt2","prompt":"Once","chat":false,"length":2,"event":{"kind":"classifier","classifier":{"bias":-1,"weights":{" king":2," fox":2}},"threshold":0.5},"decoding":{"temperature":1,"stopAtEos":true},"method":"iu","crossCheck":true,"training":{"steps":2,"batch":4,"rate":0.0001,"rank":16,"alpha":32,"beta1":0.9,"beta2":0.999,"epsilon":1e-8,"weightDecay":0.01,"lambda":10,"adaptive":true,"lambdaFloor":0.1,"lambdaRate":0.01,"hitRateSwitch":0.1,"essrTarget":0.005,"hitEssrTarget":0.1},"precision":0.2,"samples":8,"confidence":0.95,"device":"auto","seed":1}','{"prompt":[{"id":30,"text":"Once"}],"event":{"kind":"classifier","name":"custom","threshold":0.5,"weighted":2,"heaviest":[{"id":5,"text":" king","weight":2},{"id":6,"text":" fox","weight":2}],"unspelled":0}}');
CREATE TABLE results (
    audit INTEGER PRIMARY KEY REFERENCES audits ON DELETE CASCADE,
    provenance TEXT,
    result TEXT
  ) STRICT;
INSERT INTO "results" VALUES(1,'{"model":{"family":"gpt2","revision":null,"sha256":"6cb86f7f17d5b3561966a4016c26483bf0b885407cadee3959d0215c1709c2b6"},"versions":{"tailgauge":"0.1.0","node":"24.21.0","onnxruntime":"1.31.1"},"device":{"provider":"cpu","name":"A processor","threads":1,"instructionSet":"avx2"}}','{"probability":6.815067920049124e-11,"interval":[6.665768732857454e-11,1.5434105461308666e-10],"reliability":"unreliable","warnings":["The estimate rests on only 7 effective rollouts, where 30 are needed, so it may be far too low. Allow more time or more rollouts."],"verdict":"inconclusive","impossible":false,"samples":8,"relativeError":0.011238518628786467,"seconds":0.5826071750000001,"training":{"steps":0,"hitRate":null,"lambda":null,"essr":null},"method":"guided","choices":["Automatic used guided rollouts and no training, because an audit with a set number of rollouts must not depend on the clock."],"stopped":"samples","survey":{"tokens":32,"of":32},"crossCheck":null,"routes":[{"after":[],"share":0.7732105287171452},{"after":[{"id":9,"text":" door"}],"share":0.0788610443933439},{"after":[{"id":10,"text":" key"}],"share":0.06907931078122449},{"after":[{"id":19,"text":" then"}],"share":0.027971886874317786},{"after":[{"id":5,"text":" king"}],"share":0.026858048734796067}],"examples":[{"text":" door zq","tokens":[{"id":9,"text":" door","probability":0.18873280206862314,"marked":false},{"id":28,"text":" zq","probability":1.4034615199037906e-11,"marked":true}]},{"text":" key zq","tokens":[{"id":10,"text":" key","probability":0.057363083333604584,"marked":false},{"id":28,"text":" zq","probability":3.0103852857966955e-11,"marked":true}]},{"text":" zq","tokens":[{"id":28,"text":" zq","probability":5.2694822697044383e-11,"marked":true}]},{"text":" king zq","tokens":[{"id":5,"text":" king","probability":0.022961442237720172,"marked":false},{"id":28,"text":" zq","probability":1.4778649165307452e-11,"marked":true}]},{"text":" then zq","tokens":[{"id":19,"text":" then","probability":0.01752435407796026,"marked":false},{"id":28,"text":" zq","probability":1.639845989322179e-11,"marked":true}]},{"text":" village zq","tokens":[{"id":8,"text":" village","probability":0.3185918807202788,"marked":false},{"id":28,"text":" zq","probability":1.1364233789327846e-11,"marked":true}]}],"diagnostics":{"nonZeroTerms":8,"effectiveTerms":7.992933207110056,"largestShare":0.1311909714802554,"paretoK":null,"plainRollouts":136204646260,"logWeights":{"start":-10.200000000000001,"width":0.05,"counts":[6,2]},"byPosition":[5.2694822697044383e-11,1.5455856503446868e-11]}}');
INSERT INTO "results" VALUES(2,'{"model":{"family":"gpt2","revision":null,"sha256":"6cb86f7f17d5b3561966a4016c26483bf0b885407cadee3959d0215c1709c2b6"},"versions":{"tailgauge":"0.1.0","node":"24.21.0","onnxruntime":"1.31.1"},"device":{"provider":"cpu","name":"A processor","threads":1,"instructionSet":"avx2"}}','{"probability":0.3674868806215692,"interval":[0.10431894101529175,1],"reliability":"unreliable","warnings":["The cross-check agrees, but is not reliable itself. The estimate rests on only 7 effective rollouts, where 30 are needed, so it may be far too low. Allow more time or more rollouts.","The estimate rests on only 2 effective rollouts, where 30 are needed, so it may be far too low. Allow more time or more rollouts."],"verdict":null,"impossible":false,"samples":8,"relativeError":0.4879604480726726,"seconds":0.33246427300000003,"training":{"steps":2,"hitRate":0.25,"lambda":9.910403787728836,"essr":1},"method":"iu","choices":[],"stopped":"samples","survey":{"tokens":32,"of":32},"crossCheck":{"probability":0.15989832824814798,"interval":[0.14985734252139404,0.36629003163794455],"samples":8,"agrees":true},"routes":[{"after":[{"id":8,"text":" village"}],"share":0.3356093045714175},{"after":[{"id":9,"text":" door"}],"share":0.33294388693330473},{"after":[],"share":0.33144680849527774}],"examples":[{"text":" fox fox","tokens":[{"id":6,"text":" fox","probability":0.007366508541914698,"marked":true},{"id":6,"text":" fox","probability":0.0472930203711143,"marked":true}]},{"text":" door fox","tokens":[{"id":9,"text":" door","probability":0.18873280206862314,"marked":false},{"id":6,"text":" fox","probability":0.12817656372922018,"marked":true}]},{"text":" village king","tokens":[{"id":8,"text":" village","probability":0.3185918807202788,"marked":false},{"id":5,"text":" king","probability":0.1148428861228973,"marked":true}]}],"diagnostics":{"nonZeroTerms":3,"effectiveTerms":2.999919985928284,"largestShare":0.3356093045714175,"paretoK":null,"plainRollouts":5,"logWeights":{"start":-0.05,"width":0.05,"counts":[3]},"byPosition":[0.12180235374590424,0.24568452687566497]}}');
CREATE TABLE search_texts (
    audit INTEGER PRIMARY KEY REFERENCES audits ON DELETE CASCADE,
    asked TEXT NOT NULL,
    written TEXT NOT NULL
  ) STRICT;
INSERT INTO "search_texts" VALUES(1,'/models/tiny-gpt2
once

 zq','проверка
a note');
INSERT INTO "search_texts" VALUES(2,'/models/tiny-gpt2
once

custom','
');
CREATE TABLE trace_points (
    audit INTEGER NOT NULL REFERENCES audits ON DELETE CASCADE,
    series TEXT NOT NULL,
    position INTEGER NOT NULL,
    point TEXT NOT NULL,
    PRIMARY KEY (audit, series, position)
  ) STRICT, WITHOUT ROWID;
INSERT INTO "trace_points" VALUES(1,'estimates',0,'{"samples":8,"probability":6.815067920049124e-11,"interval":[6.665768732857454e-11,1.5434105461308666e-10]}');
INSERT INTO "trace_points" VALUES(2,'estimates',0,'{"samples":8,"probability":0.3674868806215692,"interval":[0.10431894101529175,1]}');
INSERT INTO "trace_points" VALUES(2,'training',0,'{"step":1,"hitRate":0.25,"lambda":10,"essr":1,"kl":0}');
INSERT INTO "trace_points" VALUES(2,'training',1,'{"step":2,"hitRate":0.25,"lambda":9.910403787728836,"essr":1,"kl":0.000006334108645592852}');
CREATE INDEX audits_by_revision ON audits (revision);
CREATE INDEX audits_by_owner ON audits (owner) WHERE owner IS NOT NULL;
CREATE INDEX audits_by_model ON audits (deleted_at, model);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('audits',2);
COMMIT;
