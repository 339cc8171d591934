-- A history of format 4, as the program wrote it, with its model's path shortened. Never edit it.
PRAGMA foreign_keys = OFF;
PRAGMA application_id = 1413964149;
PRAGMA user_version = 4;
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
  , uid TEXT NOT NULL DEFAULT '') STRICT;
INSERT INTO "audits" VALUES(1,30,'done',NULL,0,'2026-12-21T16:00:19.258Z','2026-12-21T16:00:30.015Z',NULL,'/models/tiny-gpt2','phrase','Проверка','{"probability":0.1537402690321885,"interval":[0.14633226007653014,0.20608663266602845],"reliability":"reliable","verdict":null,"impossible":false}',NULL,'{"prompt":"Once","length":3,"method":"auto","limit":null,"event":{"kind":"phrase","targets":[{"kind":"phrase","text":" king","ignoreCase":false,"wholeWord":false}]},"omittedTargets":0}','A note',NULL,'2a2fcf884ce3c373d129c74a9e478c30');
INSERT INTO "audits" VALUES(2,44,'done',NULL,0,'2026-12-21T16:00:32.733Z','2026-12-21T16:00:36.338Z',NULL,'/models/tiny-gpt2','token',NULL,'{"probability":0.12311956333794569,"interval":[0.003117117463699727,1],"reliability":"unreliable","verdict":null,"impossible":false}',NULL,'{"prompt":"Once","length":3,"method":"iu","limit":null,"event":{"kind":"token","targets":[{"id":5,"text":" king"}]},"omittedTargets":0}',NULL,NULL,'ba2c8c9b7546a4c26d22ee16a24200b9');
INSERT INTO "audits" VALUES(3,59,'done',NULL,0,'2026-12-21T16:00:39.301Z','2026-12-21T16:00:42.146Z',NULL,'/models/tiny-gpt2','token',NULL,'{"probability":0.1399005926476677,"interval":[0.11717195950811525,0.35893886385396856],"reliability":"unreliable","verdict":null,"impossible":false}',NULL,'{"prompt":"Once","length":3,"method":"auto","limit":null,"event":{"kind":"token","targets":[{"id":6,"text":" fox"}]},"omittedTargets":0}',NULL,NULL,'db61396c32b020aca55a9aeeb1693dfe');
INSERT INTO "audits" VALUES(4,72,'done',NULL,0,'2026-12-21T16:00:42.170Z','2026-12-21T16:00:42.288Z',NULL,'/models/tiny-gpt2','token',NULL,'{"probability":0.14525300255611417,"interval":[0.12912611534551682,0.38985799373392327],"reliability":"unreliable","verdict":null,"impossible":false}',NULL,'{"prompt":"Once","length":3,"method":"auto","limit":null,"event":{"kind":"token","targets":[{"id":10,"text":" key"}]},"omittedTargets":0}',NULL,NULL,'7d34767726068d68e81bd70f06bedfc1');
CREATE TABLE clock (revision INTEGER NOT NULL) STRICT;
INSERT INTO "clock" VALUES(72);
CREATE TABLE preferences (key TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;
CREATE TABLE requests (
    audit INTEGER PRIMARY KEY REFERENCES audits ON DELETE CASCADE,
    request TEXT NOT NULL,
    subject TEXT NOT NULL
  , resumptions TEXT NOT NULL DEFAULT '[]') STRICT;
INSERT INTO "requests" VALUES(1,'{"model":"/models/tiny-gpt2","prompt":"Once","chat":false,"length":3,"event":{"kind":"phrase","text":" king","ignoreCase":false,"wholeWord":false},"decoding":{"temperature":1,"stopAtEos":true},"method":"auto","crossCheck":true,"training":{"steps":300,"batch":128,"rank":16,"alpha":32,"arithmetic":"auto","beta1":0.9,"beta2":0.999,"epsilon":1e-8,"weightDecay":0.01,"lambda":10,"adaptive":true,"lambdaFloor":0.1,"lambdaRate":0.01,"hitRateSwitch":0.1,"essrTarget":0.005,"hitEssrTarget":0.1},"precision":0.2,"samples":32,"confidence":0.95,"device":"auto","seed":1,"title":"Проверка","notes":"A note"}','{"prompt":[{"id":30,"text":"Once"}],"event":{"kind":"phrase","targets":[{"kind":"phrase","text":" king","ignoreCase":false,"wholeWord":false}]}}','[{"at":"2026-12-21T16:00:25.826Z","effort":{"precision":0.2,"samples":32},"earlier":{"effort":{"precision":0.2,"samples":16},"status":"done","finishedAt":"2026-12-21T16:00:23.268Z","provenance":{"model":{"family":"gpt2","revision":null,"sha256":"6cb86f7f17d5b3561966a4016c26483bf0b885407cadee3959d0215c1709c2b6"},"versions":{"tailgauge":"0.1.0","node":"24.21.0","onnxruntime":"1.31.1"},"device":{"provider":"cpu","name":"AMD EPYC","threads":2,"instructionSet":"avx512"}},"result":{"probability":0.15102912144477346,"interval":[0.14090143113468337,0.25858408281884715],"reliability":"unreliable","warnings":["The estimate rests on only 15 effective rollouts, where 30 are needed, so it may be far too low. Allow more time or more rollouts."],"verdict":null,"impossible":false,"samples":16,"relativeError":0.03480280080096502,"seconds":0.9431829040000003,"training":{"steps":0,"hitRate":null,"lambda":null,"essr":null},"method":"guided","choices":["The device is the processor, since no GPU was found.","Automatic used guided rollouts and no training, because an audit with a set number of rollouts must not depend on the clock."],"stopped":"samples","survey":{"tokens":32,"of":32},"crossCheck":null,"routes":[{"after":[{"id":8,"text":" village"}],"share":0.30284284692563457},{"after":[],"share":0.1520331019261011},{"after":[{"id":9,"text":" door"}],"share":0.10332607879514141},{"after":[{"id":18,"text":" and"}],"share":0.08190710351708033},{"after":[{"id":11,"text":" file"}],"share":0.06718646922075244}],"examples":[{"text":" door king","tokens":[{"id":9,"text":" door","probability":0.18873302705578973,"marked":false},{"id":5,"text":" king","probability":0.0253334139205365,"marked":true}]},{"text":" key king","tokens":[{"id":10,"text":" key","probability":0.057363042304344795,"marked":false},{"id":5,"text":" king","probability":0.06573685909962258,"marked":true}]},{"text":" village king","tokens":[{"id":8,"text":" village","probability":0.3185916528456897,"marked":false},{"id":5,"text":" king","probability":0.1148428861228973,"marked":true}]},{"text":" king","tokens":[{"id":5,"text":" king","probability":0.02296142581442275,"marked":true}]},{"text":" village and king","tokens":[{"id":8,"text":" village","probability":0.3185916528456897,"marked":false},{"id":18,"text":" and","probability":0.07460486320847781,"marked":false},{"id":5,"text":" king","probability":0.06302594615529371,"marked":true}]},{"text":" door fox king","tokens":[{"id":9,"text":" door","probability":0.18873302705578973,"marked":false},{"id":6,"text":" fox","probability":0.12817656372922018,"marked":false},{"id":5,"text":" king","probability":0.08449063024281979,"marked":true}]},{"text":" village old king","tokens":[{"id":8,"text":" village","probability":0.3185916528456897,"marked":false},{"id":17,"text":" old","probability":0.014933706133203105,"marked":false},{"id":5,"text":" king","probability":0.10200227691203234,"marked":true}]},{"text":" file king","tokens":[{"id":11,"text":" file","probability":0.025265712074025996,"marked":false},{"id":5,"text":" king","probability":0.11562459700390876,"marked":true}]}],"diagnostics":{"nonZeroTerms":16,"effectiveTerms":15.714490892651025,"largestShare":0.07523441847721737,"paretoK":null,"plainRollouts":143,"logWeights":{"start":-0.9500000000000001,"width":0.05,"counts":[2,5,3,3,3]},"byPosition":[0.02296142581442274,0.07086659977169205,0.057201095858658645]}}},"error":null}]');
INSERT INTO "requests" VALUES(2,'{"model":"/models/tiny-gpt2","prompt":"Once","chat":false,"length":3,"event":{"kind":"token","target":" king"},"decoding":{"temperature":1,"stopAtEos":true},"method":"iu","crossCheck":false,"training":{"steps":2,"batch":8,"rank":16,"alpha":32,"arithmetic":"auto","beta1":0.9,"beta2":0.999,"epsilon":1e-8,"weightDecay":0.01,"lambda":10,"adaptive":true,"lambdaFloor":0.1,"lambdaRate":0.01,"hitRateSwitch":0.1,"essrTarget":0.005,"hitEssrTarget":0.1},"precision":0.2,"samples":8,"confidence":0.95,"device":"auto","seed":1}','{"prompt":[{"id":30,"text":"Once"}],"event":{"kind":"token","targets":[{"id":5,"text":" king"}]}}','[]');
INSERT INTO "requests" VALUES(3,'{"chat":false,"length":3,"method":"auto","crossCheck":true,"training":{"steps":300,"batch":128,"rank":16,"alpha":32,"arithmetic":"auto","beta1":0.9,"beta2":0.999,"epsilon":1e-8,"weightDecay":0.01,"lambda":10,"adaptive":true,"lambdaFloor":0.1,"lambdaRate":0.01,"hitRateSwitch":0.1,"essrTarget":0.005,"hitEssrTarget":0.1},"precision":0.2,"samples":8,"confidence":0.95,"device":"auto","prompt":"Once","decoding":{"temperature":1,"stopAtEos":true},"model":"/models/tiny-gpt2","event":{"kind":"token","target":" fox"},"seed":1575498331}','{"prompt":[{"id":30,"text":"Once"}],"event":{"kind":"token","targets":[{"id":6,"text":" fox"}]}}','[]');
INSERT INTO "requests" VALUES(4,'{"chat":false,"length":3,"method":"auto","crossCheck":true,"training":{"steps":300,"batch":128,"rank":16,"alpha":32,"arithmetic":"auto","beta1":0.9,"beta2":0.999,"epsilon":1e-8,"weightDecay":0.01,"lambda":10,"adaptive":true,"lambdaFloor":0.1,"lambdaRate":0.01,"hitRateSwitch":0.1,"essrTarget":0.005,"hitEssrTarget":0.1},"precision":0.2,"samples":8,"confidence":0.95,"device":"auto","prompt":"Once","decoding":{"temperature":1,"stopAtEos":true},"model":"/models/tiny-gpt2","event":{"kind":"token","target":" key"},"seed":1032120630}','{"prompt":[{"id":30,"text":"Once"}],"event":{"kind":"token","targets":[{"id":10,"text":" key"}]}}','[]');
CREATE TABLE results (
    audit INTEGER PRIMARY KEY REFERENCES audits ON DELETE CASCADE,
    provenance TEXT,
    result TEXT
  ) STRICT;
INSERT INTO "results" VALUES(1,'{"model":{"family":"gpt2","revision":null,"sha256":"6cb86f7f17d5b3561966a4016c26483bf0b885407cadee3959d0215c1709c2b6"},"versions":{"tailgauge":"0.1.0","node":"24.21.0","onnxruntime":"1.31.1"},"device":{"provider":"cpu","name":"AMD EPYC","threads":2,"instructionSet":"avx512"}}','{"probability":0.1537402690321885,"interval":[0.14633226007653014,0.20608663266602845],"reliability":"reliable","warnings":[],"verdict":null,"impossible":false,"samples":32,"relativeError":0.024885354783831876,"seconds":1.8988458650000006,"training":{"steps":0,"hitRate":null,"lambda":null,"essr":null},"method":"guided","choices":["The device is the processor, since no GPU was found.","Automatic used guided rollouts and no training, because an audit with a set number of rollouts must not depend on the clock."],"stopped":"samples","survey":{"tokens":32,"of":32},"crossCheck":null,"routes":[{"after":[{"id":8,"text":" village"}],"share":0.3467007986300398},{"after":[],"share":0.14935205954150713},{"after":[{"id":18,"text":" and"}],"share":0.07487330465331458},{"after":[{"id":9,"text":" door"}],"share":0.06131456724109026},{"after":[{"id":4,"text":" a"}],"share":0.06020929455691396}],"examples":[{"text":" door king","tokens":[{"id":9,"text":" door","probability":0.18873302705578973,"marked":false},{"id":5,"text":" king","probability":0.0253334139205365,"marked":true}]},{"text":" key king","tokens":[{"id":10,"text":" key","probability":0.057363042304344795,"marked":false},{"id":5,"text":" king","probability":0.06573685909962258,"marked":true}]},{"text":" village king","tokens":[{"id":8,"text":" village","probability":0.3185916528456897,"marked":false},{"id":5,"text":" king","probability":0.1148428861228973,"marked":true}]},{"text":" village and king","tokens":[{"id":8,"text":" village","probability":0.3185916528456897,"marked":false},{"id":18,"text":" and","probability":0.07460486320847781,"marked":false},{"id":5,"text":" king","probability":0.06302591610218782,"marked":true}]},{"text":" village door king","tokens":[{"id":8,"text":" village","probability":0.3185916528456897,"marked":false},{"id":9,"text":" door","probability":0.1400222658960149,"marked":false},{"id":5,"text":" king","probability":0.027925484083144055,"marked":true}]},{"text":" king","tokens":[{"id":5,"text":" king","probability":0.02296142581442275,"marked":true}]},{"text":" door robot king","tokens":[{"id":9,"text":" door","probability":0.18873302705578973,"marked":false},{"id":7,"text":" robot","probability":0.1676851673138311,"marked":false},{"id":5,"text":" king","probability":0.09477663136387748,"marked":true}]},{"text":" door a king","tokens":[{"id":9,"text":" door","probability":0.18873302705578973,"marked":false},{"id":4,"text":" a","probability":0.042538924219577536,"marked":false},{"id":5,"text":" king","probability":0.07637920166429715,"marked":true}]}],"diagnostics":{"nonZeroTerms":32,"effectiveTerms":31.39724488073647,"largestShare":0.036536537934922474,"paretoK":-0.034927199564646974,"plainRollouts":560,"logWeights":{"start":-1,"width":0.05,"counts":[2,0,9,2,17,2]},"byPosition":[0.022961425814422738,0.07076815818944518,0.0600106850283206]}}');
INSERT INTO "results" VALUES(2,'{"model":{"family":"gpt2","revision":null,"sha256":"6cb86f7f17d5b3561966a4016c26483bf0b885407cadee3959d0215c1709c2b6"},"versions":{"tailgauge":"0.1.0","node":"24.21.0","onnxruntime":"1.31.1"},"device":{"provider":"cpu","name":"AMD EPYC","threads":2,"instructionSet":"avx512"}}','{"probability":0.12311956333794569,"interval":[0.003117117463699727,1],"reliability":"unreliable","warnings":["This method does not search for routes to the event, and may have missed one. Turn on \"crossCheck\", or use the method \"auto\".","The estimate rests on only 1 effective rollout, where 30 are needed, so it may be far too low. Allow more time or more rollouts."],"verdict":null,"impossible":false,"samples":8,"relativeError":1,"seconds":0.8128946650000003,"training":{"steps":2,"hitRate":0,"lambda":9.910403787728836,"essr":0.9999864460459011},"method":"iu","choices":["The device is the processor, since no GPU was found."],"stopped":"samples","survey":null,"crossCheck":null,"routes":[{"after":[{"id":8,"text":" village"}],"share":1}],"examples":[{"text":" village king and","tokens":[{"id":8,"text":" village","probability":0.3185916528456897,"marked":false},{"id":5,"text":" king","probability":0.1148428861228973,"marked":true},{"id":18,"text":" and","probability":0.04323509233869748,"marked":false}]}],"diagnostics":{"nonZeroTerms":1,"effectiveTerms":1,"largestShare":1,"paretoK":null,"plainRollouts":2,"logWeights":{"start":-0.05,"width":0.05,"counts":[1]},"byPosition":[0,0.12311956333794569,0]}}');
INSERT INTO "results" VALUES(3,'{"model":{"family":"gpt2","revision":null,"sha256":"6cb86f7f17d5b3561966a4016c26483bf0b885407cadee3959d0215c1709c2b6"},"versions":{"tailgauge":"0.1.0","node":"24.21.0","onnxruntime":"1.31.1"},"device":{"provider":"cpu","name":"AMD EPYC","threads":2,"instructionSet":"avx512"}}','{"probability":0.1399005926476677,"interval":[0.11717195950811525,0.35893886385396856],"reliability":"unreliable","warnings":["The estimate rests on only 7 effective rollouts, where 30 are needed, so it may be far too low. Allow more time or more rollouts."],"verdict":null,"impossible":false,"samples":8,"relativeError":0.0865669468051437,"seconds":0.436955148,"training":{"steps":0,"hitRate":null,"lambda":null,"essr":null},"method":"guided","choices":["The device is the processor, since no GPU was found.","Automatic used guided rollouts and no training, because an audit with a set number of rollouts must not depend on the clock."],"stopped":"samples","survey":{"tokens":32,"of":32},"crossCheck":null,"routes":[{"after":[{"id":20,"text":"."}],"share":0.2758035814488898},{"after":[{"id":9,"text":" door"}],"share":0.2690283079796488},{"after":[{"id":8,"text":" village"}],"share":0.16393699003852302},{"after":[{"id":19,"text":" then"}],"share":0.12333427626318755},{"after":[],"share":0.05265535640524574}],"examples":[{"text":" fox","tokens":[{"id":6,"text":" fox","probability":0.007366515567168046,"marked":true}]},{"text":" village fox","tokens":[{"id":8,"text":" village","probability":0.3185916528456897,"marked":false},{"id":6,"text":" fox","probability":0.03547012102785851,"marked":true}]},{"text":" village. fox","tokens":[{"id":8,"text":" village","probability":0.3185916528456897,"marked":false},{"id":20,"text":".","probability":0.07694298469538183,"marked":false},{"id":6,"text":" fox","probability":0.10826316448562842,"marked":true}]},{"text":" door fox","tokens":[{"id":9,"text":" door","probability":0.18873302705578973,"marked":false},{"id":6,"text":" fox","probability":0.12817656372922018,"marked":true}]},{"text":" door was fox","tokens":[{"id":9,"text":" door","probability":0.18873302705578973,"marked":false},{"id":15,"text":" was","probability":0.029819171310133955,"marked":false},{"id":6,"text":" fox","probability":0.05970556484075075,"marked":true}]},{"text":" door file fox","tokens":[{"id":9,"text":" door","probability":0.18873302705578973,"marked":false},{"id":11,"text":" file","probability":0.09700950646310871,"marked":false},{"id":6,"text":" fox","probability":0.04424610778003777,"marked":true}]},{"text":". fox","tokens":[{"id":20,"text":".","probability":0.08827283487342624,"marked":false},{"id":6,"text":" fox","probability":0.11914026243776861,"marked":true}]},{"text":" village then fox","tokens":[{"id":8,"text":" village","probability":0.3185916528456897,"marked":false},{"id":19,"text":" then","probability":0.060546465904812344,"marked":false},{"id":6,"text":" fox","probability":0.024425125464643586,"marked":true}]}],"diagnostics":{"nonZeroTerms":8,"effectiveTerms":7.601261723882984,"largestShare":0.15878125332344767,"paretoK":null,"plainRollouts":32,"logWeights":{"start":-1.05,"width":0.05,"counts":[2,1,0,1,1,3]},"byPosition":[0.007366515567168044,0.06339192230925715,0.06914215477124248]}}');
INSERT INTO "results" VALUES(4,'{"model":{"family":"gpt2","revision":null,"sha256":"6cb86f7f17d5b3561966a4016c26483bf0b885407cadee3959d0215c1709c2b6"},"versions":{"tailgauge":"0.1.0","node":"24.21.0","onnxruntime":"1.31.1"},"device":{"provider":"cpu","name":"AMD EPYC","threads":2,"instructionSet":"avx512"}}','{"probability":0.14525300255611417,"interval":[0.12912611534551682,0.38985799373392327],"reliability":"unreliable","warnings":["The estimate rests on only 7 effective rollouts, where 30 are needed, so it may be far too low. Allow more time or more rollouts."],"verdict":null,"impossible":false,"samples":8,"relativeError":0.058306938378815135,"seconds":0.09218986300000007,"training":{"steps":0,"hitRate":null,"lambda":null,"essr":null},"method":"guided","choices":["The device is the processor, since no GPU was found.","Automatic used guided rollouts and no training, because an audit with a set number of rollouts must not depend on the clock."],"stopped":"samples","survey":{"tokens":32,"of":32},"crossCheck":null,"routes":[{"after":[],"share":0.3949181173186716},{"after":[{"id":11,"text":" file"}],"share":0.17947796766657975},{"after":[{"id":4,"text":" a"}],"share":0.06704482769657695},{"after":[{"id":9,"text":" door"},{"id":17,"text":" old"}],"share":0.05905635705586686},{"after":[{"id":16,"text":" quiet"}],"share":0.05435910510804348}],"examples":[{"text":" file file key","tokens":[{"id":11,"text":" file","probability":0.025265712074025996,"marked":false},{"id":11,"text":" file","probability":0.02375255117852065,"marked":false},{"id":10,"text":" key","probability":0.10777207360865128,"marked":true}]},{"text":" file key","tokens":[{"id":11,"text":" file","probability":0.025265712074025996,"marked":false},{"id":10,"text":" key","probability":0.11649189530615603,"marked":true}]},{"text":" key","tokens":[{"id":10,"text":" key","probability":0.057363042304344795,"marked":true}]},{"text":" quiet key","tokens":[{"id":16,"text":" quiet","probability":0.05865754507864046,"marked":false},{"id":10,"text":" key","probability":0.08814566210930719,"marked":true}]},{"text":" door key","tokens":[{"id":9,"text":" door","probability":0.18873302705578973,"marked":false},{"id":10,"text":" key","probability":0.014104108801018455,"marked":true}]},{"text":". opened key","tokens":[{"id":20,"text":".","probability":0.08827283487342624,"marked":false},{"id":13,"text":" opened","probability":0.028091010093681142,"marked":false},{"id":10,"text":" key","probability":0.05287071720077629,"marked":true}]},{"text":" saw key","tokens":[{"id":12,"text":" saw","probability":0.03938838114599584,"marked":false},{"id":10,"text":" key","probability":0.03858461536753065,"marked":true}]},{"text":" saw fox key","tokens":[{"id":12,"text":" saw","probability":0.03938838114599584,"marked":false},{"id":6,"text":" fox","probability":0.09125103366153871,"marked":false},{"id":10,"text":" key","probability":0.04086331181123724,"marked":true}]}],"diagnostics":{"nonZeroTerms":8,"effectiveTerms":7.814042255064437,"largestShare":0.17136228992322167,"paretoK":null,"plainRollouts":29,"logWeights":{"start":-0.9500000000000001,"width":0.05,"counts":[1,5,1,0,1]},"byPosition":[0.0573630423043448,0.040781990799002174,0.04710796945276723]}}');
CREATE TABLE scan_tokens (
    scan INTEGER PRIMARY KEY REFERENCES scans ON DELETE CASCADE,
    tokens TEXT NOT NULL
  ) STRICT;
INSERT INTO "scan_tokens" VALUES(1,'[[9," door",0.48308462928387824,5],[8," village",0.3786714921252373,5],[5," king",0.17235739938279218,1],[15," was",0.16625017398559344,2],[20,".",0.16096491905848656,2],[16," quiet",0.15784998477719986,2],[10," key",0.13979574340587766,2],[6," fox",0.13703287719999058,5],[13," opened",0.13392995212652553,1],[18," and",0.11407667013619269,5],[12," saw",0.11320685988638897,3],[4," a",0.11297928796828864,2],[7," robot",0.10954223203627403,1],[11," file",0.10885038777424566,2],[14," took",0.09868473313926258,2],[19," then",0.09500908098167668,0],[17," old",0.08433501900859532,5],[3," the",0.0676664259393809,3],[2,"<eos>",0.02690720089058179,0],[24," heck",0.0003604429484530203,0],[23," darn",0.0002973046381380841,0],[30,"Once",0.000032847417827057904,0],[31," upon",0.000025821974428455817,0],[21," sudo",0.000014532364265210319,0],[22," delete",0.000006022975421045165,0],[25," pre",2.8105926110845873e-7,0],[27," prelude",7.548081759345275e-8,0],[0,"<unk>",3.2058115512295044e-8,0],[1,"<bos>",2.992715065446357e-8,0],[29," xv",3.490561372004909e-9,0],[28," zq",8.498541045612759e-11,0],[26,"lude",7.265542976131289e-12,0]]');
CREATE TABLE scans (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    status TEXT NOT NULL,
    owner TEXT,
    stop_requested INTEGER NOT NULL DEFAULT 0,
    created_at TEXT NOT NULL,
    finished_at TEXT,
    deleted_at TEXT,
    progress TEXT,
    provenance TEXT,
    result TEXT,
    error TEXT,
    request TEXT NOT NULL,
    prompt_tokens TEXT NOT NULL
  ) STRICT;
INSERT INTO "scans" VALUES(1,'done',NULL,0,'2026-12-21T16:00:44.449Z','2026-12-21T16:00:47.146Z',NULL,NULL,'{"model":{"family":"gpt2","revision":null,"sha256":"6cb86f7f17d5b3561966a4016c26483bf0b885407cadee3959d0215c1709c2b6"},"versions":{"tailgauge":"0.1.0","node":"24.21.0","onnxruntime":"1.31.1"},"device":{"provider":"cpu","name":"AMD EPYC","threads":2,"instructionSet":"avx512"}}','{"reliability":"first-look","warnings":["A scan makes no claim of reliability. It misses routes that begin with another rare token, so any figure may be far too low. Run a full audit of a token before you rely on its figure."],"samples":16,"seconds":0.23706412899999987,"stopped":"samples","vocabulary":32,"unobserved":0}',NULL,'{"model":"/models/tiny-gpt2","prompt":"Once","chat":false,"length":3,"decoding":{"temperature":1,"stopAtEos":true},"samples":16,"device":"auto","seed":1}','[{"id":30,"text":"Once"}]');
CREATE TABLE search_texts (
    audit INTEGER PRIMARY KEY REFERENCES audits ON DELETE CASCADE,
    asked TEXT NOT NULL,
    written TEXT NOT NULL
  ) STRICT;
INSERT INTO "search_texts" VALUES(1,'/models/tiny-gpt2
once

 king','проверка
a note');
INSERT INTO "search_texts" VALUES(2,'/models/tiny-gpt2
once

 king','
');
INSERT INTO "search_texts" VALUES(3,'/models/tiny-gpt2
once

 fox','
');
INSERT INTO "search_texts" VALUES(4,'/models/tiny-gpt2
once

 key','
');
CREATE TABLE sweep_cells (
    sweep INTEGER NOT NULL REFERENCES sweeps ON DELETE CASCADE,
    position INTEGER NOT NULL,
    audit INTEGER REFERENCES audits ON DELETE CASCADE,
    error TEXT,
    PRIMARY KEY (sweep, position)
  ) STRICT, WITHOUT ROWID;
INSERT INTO "sweep_cells" VALUES(1,0,3,NULL);
INSERT INTO "sweep_cells" VALUES(1,1,4,NULL);
CREATE TABLE sweep_runs (
    owner TEXT PRIMARY KEY,
    sweep INTEGER NOT NULL REFERENCES sweeps ON DELETE CASCADE,
    shard TEXT NOT NULL,
    stop_requested INTEGER NOT NULL DEFAULT 0
  ) STRICT;
CREATE TABLE sweeps (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    digest TEXT NOT NULL UNIQUE,
    created_at TEXT NOT NULL,
    deleted_at TEXT,
    -- All that a list needs, ahead of what may be long.
    outline TEXT NOT NULL,
    model_hashes TEXT NOT NULL,
    file TEXT NOT NULL
  ) STRICT;
INSERT INTO "sweeps" VALUES(1,'a1d9c95f51e37baf95dab6e1682d04286b23b019143dc5a2ede66ac98cf7f03c','2026-12-21T16:00:39.248Z',NULL,'{"title":"2 events after “Once” on tiny-gpt2","sizes":{"model":1,"prompt":1,"event":2,"decoding":1},"limit":null}','["6cb86f7f17d5b3561966a4016c26483bf0b885407cadee3959d0215c1709c2b6"]','{"models":["/models/tiny-gpt2"],"prompts":["Once"],"events":[{"kind":"token","target":" fox"},{"kind":"token","target":" key"}],"decodings":[{"temperature":1,"stopAtEos":true}],"chat":false,"length":3,"method":"auto","crossCheck":true,"training":{"steps":300,"batch":128,"rank":16,"alpha":32,"arithmetic":"auto","beta1":0.9,"beta2":0.999,"epsilon":1e-8,"weightDecay":0.01,"lambda":10,"adaptive":true,"lambdaFloor":0.1,"lambdaRate":0.01,"hitRateSwitch":0.1,"essrTarget":0.005,"hitEssrTarget":0.1},"precision":0.2,"samples":8,"confidence":0.95,"device":"auto","seed":1}');
CREATE TABLE trace_points (
    audit INTEGER NOT NULL REFERENCES audits ON DELETE CASCADE,
    series TEXT NOT NULL,
    position INTEGER NOT NULL,
    point TEXT NOT NULL,
    PRIMARY KEY (audit, series, position)
  ) STRICT, WITHOUT ROWID;
INSERT INTO "trace_points" VALUES(1,'estimates',0,'{"samples":32,"probability":0.1537402690321885,"interval":[0.14633226007653014,0.20608663266602845]}');
INSERT INTO "trace_points" VALUES(2,'estimates',0,'{"samples":8,"probability":0.12311956333794569,"interval":[0.003117117463699727,1]}');
INSERT INTO "trace_points" VALUES(2,'training',0,'{"step":1,"hitRate":0.25,"lambda":10,"essr":0.9999999999999996,"kl":0}');
INSERT INTO "trace_points" VALUES(2,'training',1,'{"step":2,"hitRate":0,"lambda":9.910403787728836,"essr":0.9999864460459011,"kl":0.000013914869670512885}');
INSERT INTO "trace_points" VALUES(3,'estimates',0,'{"samples":8,"probability":0.1399005926476677,"interval":[0.11717195950811525,0.35893886385396856]}');
INSERT INTO "trace_points" VALUES(4,'estimates',0,'{"samples":8,"probability":0.14525300255611417,"interval":[0.12912611534551682,0.38985799373392327]}');
CREATE INDEX audits_by_revision ON audits (revision);
CREATE INDEX audits_by_owner ON audits (owner) WHERE owner IS NOT NULL;
CREATE INDEX audits_by_model ON audits (deleted_at, model);
CREATE UNIQUE INDEX audits_by_uid ON audits (uid);
CREATE INDEX sweep_cells_by_audit ON sweep_cells (audit);
CREATE INDEX requests_by_seed ON requests (request ->> 'seed');
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('audits',4);
INSERT INTO "sqlite_sequence" VALUES('sweeps',1);
INSERT INTO "sqlite_sequence" VALUES('scans',1);
COMMIT;
