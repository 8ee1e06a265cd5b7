BEGIN TRANSACTION;
CREATE TABLE addresses (
	connection TEXT NOT NULL, 
	partner TEXT NOT NULL, 
	address TEXT NOT NULL, 
	PRIMARY KEY (connection, partner)
);
INSERT INTO "addresses" VALUES('old','new','shelf://old');
INSERT INTO "addresses" VALUES('new','old','shelf://new');
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0002');
CREATE TABLE asked (
	run_id TEXT NOT NULL, 
	origin_id TEXT NOT NULL, 
	PRIMARY KEY (run_id, origin_id)
);
INSERT INTO "asked" VALUES('20261224-182231-d23322','plate');
CREATE TABLE baselines (
	job TEXT NOT NULL, 
	target TEXT NOT NULL, 
	target_id TEXT NOT NULL, 
	baseline TEXT NOT NULL, 
	PRIMARY KEY (job, target, target_id)
);
INSERT INTO "baselines" VALUES('move','new','theirs','{"sent":{"name":{"en-GB":"Mug"},"tags":["our-tag"],"id":"theirs","key":"mug","options":[],"variants":[{"id":"theirs-1","sku":"MUG","prices":[{"currency":"EUR","amount":{"gross":"10.00"}}]}]},"rewrites":{}}');
INSERT INTO "baselines" VALUES('move','new','d1c5318cf8e7f3c3b1ada4cc832217d4','{"sent":{"name":{"en-GB":"Cup"},"description":{"en-GB":"<p>Holds tea.</p>"},"id":"d1c5318cf8e7f3c3b1ada4cc832217d4","key":"cup","options":[],"variants":[{"id":"31a452b412af5b7c0378409df2d25f32","sku":"CUP","prices":[{"currency":"EUR","amount":{"gross":"10.00"}}]}]},"rewrites":{"description[en-GB]":{"digest":"c6508ca162b7b5f8","loss":{"kind":"rewritten","field":"description","value":"description[en-GB]: text","reason":"The shelf removes some markup from the HTML that it stores","remedy":"Allow it in the shop''s settings, or do without it."},"may_pass":false}}}');
INSERT INTO "baselines" VALUES('move','new','cb50ab80ed7721121efef8abb3c30649','{"sent":{"name":{"en-GB":"Jug"},"id":"cb50ab80ed7721121efef8abb3c30649","key":"jug","options":[],"variants":[{"id":"491899b279297a9758be3172e97e3627","sku":"JUG","prices":[{"currency":"EUR","amount":{"gross":"10.00"}}]}]},"rewrites":{}}');
INSERT INTO "baselines" VALUES('move','new','61b0afe851c42dd9620d7b8f65fb4b50','{"sent":{"name":{"en-GB":"Bowl"},"id":"61b0afe851c42dd9620d7b8f65fb4b50","key":"bowl","options":[],"variants":[{"id":"006c87483eeee1ed8bf47300073dafba","sku":"BOWL","prices":[{"currency":"EUR","amount":{"gross":"12.00"}}]}]},"rewrites":{}}');
INSERT INTO "baselines" VALUES('move','new','39ec61e5033ad272834bbb87adb1bfac','{"sent":{"name":{"en-GB":"Pan"},"id":"39ec61e5033ad272834bbb87adb1bfac","key":"pan","options":[],"variants":[{"id":"b69a77615934c00206e40254ac73c221","sku":"PAN","prices":[{"currency":"EUR","amount":{"gross":"10.00"}}]}]},"rewrites":{}}');
INSERT INTO "baselines" VALUES('move','new','4319f8b9021a852034a7d24b5f49a713','{"sent":{"name":{"en-GB":"Plate"},"id":"4319f8b9021a852034a7d24b5f49a713","key":"plate","options":[],"variants":[{"id":"c407b677982c0cd59536cd2a6054ad73","sku":"PLATE","prices":[{"currency":"EUR","amount":{"gross":"10.00"}}]}]},"rewrites":{},"pending":{"name":{"en-GB":"Plate"},"id":"4319f8b9021a852034a7d24b5f49a713","key":"plate","options":[],"variants":[{"id":"c407b677982c0cd59536cd2a6054ad73","sku":"PLATE","prices":[{"currency":"EUR","amount":{"gross":"11.00"}}]}]}}');
CREATE TABLE claims (
	keeper TEXT NOT NULL, 
	claim TEXT NOT NULL, 
	origin_id TEXT NOT NULL, 
	source_id TEXT NOT NULL
);
INSERT INTO "claims" VALUES('job move','key cup','cup','cup');
INSERT INTO "claims" VALUES('job move','key jug','jug','jug');
INSERT INTO "claims" VALUES('job move','key mug','mug','mug');
INSERT INTO "claims" VALUES('job move','key plate','plate','plate');
INSERT INTO "claims" VALUES('job move','sku cup','cup','cup');
INSERT INTO "claims" VALUES('job move','sku jug','jug','jug');
INSERT INTO "claims" VALUES('job move','sku mug','mug','mug');
INSERT INTO "claims" VALUES('job move','sku plate','plate','plate');
INSERT INTO "claims" VALUES('job move','key bowl','bowl','bowl');
INSERT INTO "claims" VALUES('job move','key knife','knife','knife');
INSERT INTO "claims" VALUES('job move','key pan','pan','pan');
INSERT INTO "claims" VALUES('job move','sku bowl','bowl','bowl');
INSERT INTO "claims" VALUES('job move','sku knife','knife','knife');
INSERT INTO "claims" VALUES('job move','sku pan','pan','pan');
INSERT INTO "claims" VALUES('20261224-182231-d23322','sku plate','plate','plate');
INSERT INTO "claims" VALUES('20261224-182231-d23322','key plate','plate','plate');
CREATE TABLE cursors (
	job TEXT NOT NULL, 
	setup TEXT NOT NULL, 
	read_at DATETIME NOT NULL, 
	listed_at DATETIME NOT NULL, 
	whole_at DATETIME NOT NULL, 
	PRIMARY KEY (job)
);
INSERT INTO "cursors" VALUES('move','d3ffebdb66bb2d65a4002813da754092','2026-01-01 00:20:00.000000','2026-01-01 00:20:00.000000','2026-01-01 00:10:00.000000');
CREATE TABLE due (
	job TEXT NOT NULL, 
	origin_id TEXT NOT NULL, 
	at DATETIME NOT NULL, 
	PRIMARY KEY (job, origin_id)
);
INSERT INTO "due" VALUES('move','knife','2026-12-24 18:22:31.819873');
CREATE TABLE items (
	run_id TEXT NOT NULL, 
	batch INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	origin_id TEXT NOT NULL, 
	source_id TEXT NOT NULL, 
	target_id TEXT NOT NULL, 
	label TEXT NOT NULL, 
	is_read BOOLEAN NOT NULL, 
	is_excluded BOOLEAN NOT NULL, 
	is_bystander BOOLEAN NOT NULL, 
	variants INTEGER NOT NULL, 
	progress TEXT NOT NULL, 
	outcome TEXT, 
	due_at DATETIME, 
	notes JSON NOT NULL, 
	losses TEXT NOT NULL, 
	moves TEXT NOT NULL, 
	fingerprint TEXT, 
	product TEXT, 
	as_read TEXT, 
	step TEXT, 
	undo TEXT, goes_off_sale BOOLEAN DEFAULT 0 NOT NULL, variants_off_sale INTEGER DEFAULT '0' NOT NULL, 
	PRIMARY KEY (run_id, batch, position)
);
INSERT INTO "items" VALUES('20261224-182231-7dde83',0,0,'mug','mug','theirs','mug',1,0,0,1,'done','updated',NULL,'["tags:  nothing \u2192 our-tag", "MUG: price (EUR):  8.00 \u2192 10.00"]','','[{"variant":"MUG","price":"EUR","old":"8.00","new":"10.00"}]',NULL,NULL,NULL,NULL,'{"before":{"name":{"en-GB":"Mug"},"tags":["their-tag"],"id":"theirs","key":"mug","variants":[{"id":"theirs-1","sku":"MUG","barcode":null,"prices":[{"currency":"EUR","amount":{"gross":"8.00"}}]}]},"after":{"name":{"en-GB":"Mug"},"tags":["their-tag","our-tag"],"id":"theirs","key":"mug","variants":[{"id":"theirs-1","sku":"MUG","barcode":null,"prices":[{"currency":"EUR","amount":{"gross":"10.00"}}]}]},"is_read_back":true,"link":{"target_id":"theirs"},"baseline":null}',0,0);
INSERT INTO "items" VALUES('20261224-182231-7dde83',0,1,'cup','cup','d1c5318cf8e7f3c3b1ada4cc832217d4','cup',1,0,0,1,'done','created',NULL,'[]','[{"kind":"unsupported","field":"barcode","value":"4006381333931","reason":"The shelf has no such setting on a variant","remedy":"Arrange for it in the target."},{"kind":"rewritten","field":"description","value":"description[en-GB]: text","reason":"The shelf removes some markup from the HTML that it stores","remedy":"Allow it in the shop''s settings, or do without it."}]','',NULL,NULL,NULL,NULL,'{"before":null,"after":{"name":{"en-GB":"Cup"},"description":{"en-GB":"<P>HOLDS TEA.</P>"},"id":"d1c5318cf8e7f3c3b1ada4cc832217d4","key":"cup","status":"active","options":[],"variants":[{"id":"31a452b412af5b7c0378409df2d25f32","sku":"CUP","prices":[{"currency":"EUR","amount":{"gross":"10.00"}}]}]},"is_read_back":true,"link":{"target_id":"d1c5318cf8e7f3c3b1ada4cc832217d4"},"baseline":null}',0,0);
INSERT INTO "items" VALUES('20261224-182231-7dde83',0,2,'bowl','bowl','61b0afe851c42dd9620d7b8f65fb4b50','bowl',1,0,0,1,'done','created',NULL,'[]','','',NULL,NULL,NULL,NULL,'{"before":null,"after":{"name":{"en-GB":"Bowl"},"id":"61b0afe851c42dd9620d7b8f65fb4b50","key":"bowl","status":"active","options":[],"variants":[{"id":"006c87483eeee1ed8bf47300073dafba","sku":"BOWL","prices":[{"currency":"EUR","amount":{"gross":"10.00"}}]}]},"is_read_back":true,"link":{"target_id":"61b0afe851c42dd9620d7b8f65fb4b50"},"baseline":null}',0,0);
INSERT INTO "items" VALUES('20261224-182231-7dde83',0,3,'plate','plate','4319f8b9021a852034a7d24b5f49a713','plate',1,0,0,1,'done','created',NULL,'[]','','',NULL,NULL,NULL,NULL,'{"before":null,"after":{"name":{"en-GB":"Plate"},"id":"4319f8b9021a852034a7d24b5f49a713","key":"plate","status":"active","options":[],"variants":[{"id":"c407b677982c0cd59536cd2a6054ad73","sku":"PLATE","prices":[{"currency":"EUR","amount":{"gross":"10.00"}}]}]},"is_read_back":true,"link":{"target_id":"4319f8b9021a852034a7d24b5f49a713"},"baseline":null}',0,0);
INSERT INTO "items" VALUES('20261224-182231-7dde83',0,4,'jug','jug','cb50ab80ed7721121efef8abb3c30649','jug',1,0,0,1,'done','created',NULL,'[]','','',NULL,NULL,NULL,NULL,'{"before":null,"after":{"name":{"en-GB":"Jug"},"id":"cb50ab80ed7721121efef8abb3c30649","key":"jug","status":"active","options":[],"variants":[{"id":"491899b279297a9758be3172e97e3627","sku":"JUG","prices":[{"currency":"EUR","amount":{"gross":"10.00"}}]}]},"is_read_back":true,"link":{"target_id":"cb50ab80ed7721121efef8abb3c30649"},"baseline":null}',0,0);
INSERT INTO "items" VALUES('20261224-182231-eb7d5e',0,0,'mug','mug','theirs','mug',1,0,0,1,'planned','unchanged',NULL,'[]','','',NULL,NULL,NULL,NULL,NULL,0,0);
INSERT INTO "items" VALUES('20261224-182231-eb7d5e',0,1,'cup','cup','d1c5318cf8e7f3c3b1ada4cc832217d4','cup',1,0,0,1,'planned','unchanged',NULL,'[]','[{"kind":"unsupported","field":"barcode","value":"4006381333931","reason":"The shelf has no such setting on a variant","remedy":"Arrange for it in the target."},{"kind":"rewritten","field":"description","value":"description[en-GB]: text","reason":"The shelf removes some markup from the HTML that it stores","remedy":"Allow it in the shop''s settings, or do without it."}]','',NULL,NULL,NULL,NULL,NULL,0,0);
INSERT INTO "items" VALUES('20261224-182231-eb7d5e',0,2,'bowl','bowl','61b0afe851c42dd9620d7b8f65fb4b50','bowl',1,0,0,1,'planned','unchanged',NULL,'[]','','',NULL,NULL,NULL,NULL,NULL,0,0);
INSERT INTO "items" VALUES('20261224-182231-eb7d5e',0,3,'plate','plate','4319f8b9021a852034a7d24b5f49a713','plate',1,0,0,1,'planned','unchanged',NULL,'[]','','',NULL,NULL,NULL,NULL,NULL,0,0);
INSERT INTO "items" VALUES('20261224-182231-eb7d5e',0,4,'jug','jug','cb50ab80ed7721121efef8abb3c30649','jug',1,0,0,1,'planned','unchanged',NULL,'[]','','',NULL,NULL,NULL,NULL,NULL,0,0);
INSERT INTO "items" VALUES('20261224-182231-f70cdb',0,0,'bowl','bowl','61b0afe851c42dd9620d7b8f65fb4b50','bowl',1,0,0,1,'done','updated',NULL,'["BOWL: price (EUR):  10.00 \u2192 12.00"]','','[{"variant":"BOWL","price":"EUR","old":"10.00","new":"12.00"}]',NULL,NULL,NULL,NULL,'{"before":{"name":{"en-GB":"Bowl"},"id":"61b0afe851c42dd9620d7b8f65fb4b50","key":"bowl","status":"active","options":[],"variants":[{"id":"006c87483eeee1ed8bf47300073dafba","sku":"BOWL","prices":[{"currency":"EUR","amount":{"gross":"10.00"}}]}]},"after":{"name":{"en-GB":"Bowl"},"id":"61b0afe851c42dd9620d7b8f65fb4b50","key":"bowl","status":"active","options":[],"variants":[{"id":"006c87483eeee1ed8bf47300073dafba","sku":"BOWL","prices":[{"currency":"EUR","amount":{"gross":"12.00"}}]}]},"is_read_back":true,"link":{"target_id":"61b0afe851c42dd9620d7b8f65fb4b50","variant_ids":{"bowl-1":"006c87483eeee1ed8bf47300073dafba"},"archived":false},"baseline":{"sent":{"name":{"en-GB":"Bowl"},"id":"61b0afe851c42dd9620d7b8f65fb4b50","key":"bowl","options":[],"variants":[{"id":"006c87483eeee1ed8bf47300073dafba","sku":"BOWL","prices":[{"currency":"EUR","amount":{"gross":"10.00"}}]}]},"rewrites":{}}}',0,0);
INSERT INTO "items" VALUES('20261224-182231-f70cdb',0,1,'pan','pan','39ec61e5033ad272834bbb87adb1bfac','pan',1,0,0,1,'done','created',NULL,'[]','','',NULL,NULL,NULL,NULL,'{"before":null,"after":{"name":{"en-GB":"Pan"},"id":"39ec61e5033ad272834bbb87adb1bfac","key":"pan","status":"active","options":[],"variants":[{"id":"b69a77615934c00206e40254ac73c221","sku":"PAN","prices":[{"currency":"EUR","amount":{"gross":"10.00"}}]}]},"is_read_back":true,"link":{"target_id":"39ec61e5033ad272834bbb87adb1bfac"},"baseline":null}',0,0);
INSERT INTO "items" VALUES('20261224-182231-f70cdb',0,2,'knife','knife','fe9bdae293996018298a63e9e4ef7b6d','knife',1,0,0,1,'done','failed',NULL,'["The shelf does not sell this."]','','',NULL,NULL,NULL,NULL,'{"before":null,"after":{"name":{"en-GB":"Knife"},"tags":["forbidden"],"id":"fe9bdae293996018298a63e9e4ef7b6d","key":"knife","status":"active","options":[],"variants":[{"id":"38c6966d159d9b94f1a7761a5bec610b","sku":"KNIFE","prices":[{"currency":"EUR","amount":{"gross":"10.00"}}]}]},"link":{"target_id":"fe9bdae293996018298a63e9e4ef7b6d"},"baseline":null}',0,0);
INSERT INTO "items" VALUES('20261224-182231-d23322',0,0,'plate','plate','4319f8b9021a852034a7d24b5f49a713','plate',1,0,0,1,'planned','updated',NULL,'["PLATE: price (EUR):  10.00 \u2192 11.00"]','','[{"variant":"PLATE","price":"EUR","old":"10.00","new":"11.00"}]',NULL,'{"name":{"en-GB":"Plate"},"id":"plate","key":"plate","variants":[{"id":"plate-1","sku":"PLATE","barcode":null,"prices":[{"currency":"EUR","amount":{"gross":"11.00"}}]}]}',NULL,'{"action":"updated","link":{"target_id":"4319f8b9021a852034a7d24b5f49a713","variant_ids":{"plate-1":"c407b677982c0cd59536cd2a6054ad73"},"archived":false},"wanted":{"name":{"en-GB":"Plate"},"id":"4319f8b9021a852034a7d24b5f49a713","key":"plate","status":"active","options":[],"variants":[{"id":"c407b677982c0cd59536cd2a6054ad73","sku":"PLATE","prices":[{"currency":"EUR","amount":{"gross":"11.00"}}]}]},"current":{"name":{"en-GB":"Plate"},"id":"4319f8b9021a852034a7d24b5f49a713","key":"plate","status":"active","options":[],"variants":[{"id":"c407b677982c0cd59536cd2a6054ad73","sku":"PLATE","prices":[{"currency":"EUR","amount":{"gross":"10.00"}}]}]},"baseline":{"sent":{"name":{"en-GB":"Plate"},"id":"4319f8b9021a852034a7d24b5f49a713","key":"plate","options":[],"variants":[{"id":"c407b677982c0cd59536cd2a6054ad73","sku":"PLATE","prices":[{"currency":"EUR","amount":{"gross":"11.00"}}]}]},"rewrites":{}},"changes":["PLATE: price (EUR):  10.00 → 11.00"],"kept":[],"losses":[],"moves":[{"variant":"PLATE","price":"EUR","old":"10.00","new":"11.00"}],"due_at":null,"pending_stock":{},"starting_stock":[],"needs":{}}','{"before":{"name":{"en-GB":"Plate"},"id":"4319f8b9021a852034a7d24b5f49a713","key":"plate","status":"active","options":[],"variants":[{"id":"c407b677982c0cd59536cd2a6054ad73","sku":"PLATE","prices":[{"currency":"EUR","amount":{"gross":"10.00"}}]}]},"after":{"name":{"en-GB":"Plate"},"id":"4319f8b9021a852034a7d24b5f49a713","key":"plate","status":"active","options":[],"variants":[{"id":"c407b677982c0cd59536cd2a6054ad73","sku":"PLATE","prices":[{"currency":"EUR","amount":{"gross":"11.00"}}]}]},"link":{"target_id":"4319f8b9021a852034a7d24b5f49a713","variant_ids":{"plate-1":"c407b677982c0cd59536cd2a6054ad73"},"archived":false},"baseline":{"sent":{"name":{"en-GB":"Plate"},"id":"4319f8b9021a852034a7d24b5f49a713","key":"plate","options":[],"variants":[{"id":"c407b677982c0cd59536cd2a6054ad73","sku":"PLATE","prices":[{"currency":"EUR","amount":{"gross":"10.00"}}]}]},"rewrites":{}}}',0,0);
CREATE TABLE links (
	source TEXT NOT NULL, 
	target TEXT NOT NULL, 
	source_id TEXT NOT NULL, 
	job TEXT NOT NULL, 
	origin_id TEXT NOT NULL, 
	target_id TEXT NOT NULL, 
	variant_ids JSON NOT NULL, 
	archived BOOLEAN NOT NULL, 
	seal TEXT, 
	PRIMARY KEY (source, target, source_id, job)
);
INSERT INTO "links" VALUES('old','new','mug','move','mug','theirs','{"mug-1": "theirs-1"}',0,NULL);
INSERT INTO "links" VALUES('old','new','cup','move','cup','d1c5318cf8e7f3c3b1ada4cc832217d4','{"cup-1": "31a452b412af5b7c0378409df2d25f32"}',0,NULL);
INSERT INTO "links" VALUES('old','new','jug','move','jug','cb50ab80ed7721121efef8abb3c30649','{"jug-1": "491899b279297a9758be3172e97e3627"}',0,NULL);
INSERT INTO "links" VALUES('old','new','bowl','move','bowl','61b0afe851c42dd9620d7b8f65fb4b50','{"bowl-1": "006c87483eeee1ed8bf47300073dafba"}',0,NULL);
INSERT INTO "links" VALUES('old','new','pan','move','pan','39ec61e5033ad272834bbb87adb1bfac','{"pan-1": "b69a77615934c00206e40254ac73c221"}',0,NULL);
INSERT INTO "links" VALUES('old','new','plate','move','plate','4319f8b9021a852034a7d24b5f49a713','{"plate-1": "c407b677982c0cd59536cd2a6054ad73"}',0,NULL);
CREATE TABLE pending_stock (
	target TEXT NOT NULL, 
	claim TEXT NOT NULL, 
	stock TEXT NOT NULL, 
	PRIMARY KEY (target, claim)
);
CREATE TABLE redirects (
	run_id TEXT NOT NULL, 
	old TEXT NOT NULL, 
	new TEXT NOT NULL, 
	obstacle TEXT, 
	PRIMARY KEY (run_id, old)
);
CREATE TABLE runs (
	id TEXT NOT NULL, 
	job TEXT NOT NULL, 
	target TEXT NOT NULL, 
	mode TEXT NOT NULL, 
	options JSON NOT NULL, 
	status TEXT NOT NULL, 
	started_at DATETIME NOT NULL, 
	finished_at DATETIME, 
	error TEXT, 
	extent JSON NOT NULL, 
	is_planned BOOLEAN NOT NULL, 
	reads INTEGER NOT NULL, 
	writes INTEGER NOT NULL, 
	summary TEXT, 
	detail TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "runs" VALUES('20261224-182231-7dde83','move','shelf://new','migrate','{"full": false, "force": false, "slice": {"since": null, "until": null, "skus": [], "only": [], "wording": ""}, "plan_file": null, "undoes": null, "setup": "d3ffebdb66bb2d65a4002813da754092"}','succeeded','2026-12-24 18:22:31.611460','2026-12-24 18:22:31.716715',NULL,'{"is_whole": true, "is_listed": true, "read_at": "2026-01-01T00:10:00Z", "as_of": null, "gaps": [], "fields": null}',1,0,1,'{"run":"20261224-182231-7dde83","job":"move","mode":"migrate","status":"succeeded","error":null,"products":{"read":5,"created":4,"updated":1,"unchanged":0,"archived":0,"deleted":0,"skipped":0,"failed":0},"variants":{"read":5},"losses":2,"requests":{"read":0,"write":1},"gaps":[],"changes":[{"product":"mug","action":"updated","details":["tags:  nothing → our-tag","MUG: price (EUR):  8.00 → 10.00"]},{"product":"cup","action":"created","details":[]},{"product":"bowl","action":"created","details":[]},{"product":"plate","action":"created","details":[]},{"product":"jug","action":"created","details":[]}],"failures":[],"loss_report":[{"kind":"unsupported","field":"barcode","reason":"The shelf has no such setting on a variant","remedy":"Arrange for it in the target.","count":1,"values":[{"product":"cup","value":"4006381333931"}]},{"kind":"rewritten","field":"description","reason":"The shelf removes some markup from the HTML that it stores","remedy":"Allow it in the shop''s settings, or do without it.","count":1,"values":[{"product":"cup","value":"description[en-GB]: text"}]}],"started_at":"2026-12-24T18:22:31.611460Z","finished_at":"2026-12-24T18:22:31.716715Z","is_incremental":false,"differences":0,"verification":"20261224-182231-eb7d5e","redirects":{"found":0,"written":0,"file":"redirects-move.csv"},"plan_file":null,"warnings":["The target needs a tax rate, and the source gives none. In the job: tax_rate = <percent>","\"old\" has no pages of its own, so redirects take its paths to be /{slug}. In the job: urls.old_product = \"/products/{slug}\"","\"new\" has no pages of its own, so redirects take its paths to be /{slug}. In the job: urls.new_product = \"/products/{slug}\"","The target has no redirects of its own. Give the CSV of them to its web server."]}','all');
INSERT INTO "runs" VALUES('20261224-182231-eb7d5e','move','shelf://new','verify','{"full": false, "force": false, "slice": {"since": null, "until": null, "skus": [], "only": [], "wording": ""}, "plan_file": null, "undoes": null, "setup": "d3ffebdb66bb2d65a4002813da754092"}','succeeded','2026-12-24 18:22:31.722986','2026-12-24 18:22:31.797738',NULL,'{"is_whole": true, "is_listed": true, "read_at": "2026-01-01T00:10:00Z", "as_of": null, "gaps": [], "fields": null}',1,0,0,'{"run":"20261224-182231-eb7d5e","job":"move","mode":"verify","status":"succeeded","error":null,"products":{"read":5,"created":0,"updated":0,"unchanged":5,"archived":0,"deleted":0,"skipped":0,"failed":0},"variants":{"read":5},"losses":2,"requests":{"read":0,"write":0},"gaps":[],"changes":[],"failures":[],"loss_report":[{"kind":"unsupported","field":"barcode","reason":"The shelf has no such setting on a variant","remedy":"Arrange for it in the target.","count":1,"values":[{"product":"cup","value":"4006381333931"}]},{"kind":"rewritten","field":"description","reason":"The shelf removes some markup from the HTML that it stores","remedy":"Allow it in the shop''s settings, or do without it.","count":1,"values":[{"product":"cup","value":"description[en-GB]: text"}]}],"started_at":"2026-12-24T18:22:31.722986Z","finished_at":"2026-12-24T18:22:31.797738Z","is_incremental":false,"differences":0,"verification":null,"redirects":null,"plan_file":null,"warnings":[]}','all');
INSERT INTO "runs" VALUES('20261224-182231-f70cdb','move','shelf://new','sync','{"full": false, "force": false, "slice": {"since": null, "until": null, "skus": [], "only": [], "wording": ""}, "plan_file": null, "undoes": null, "setup": "d3ffebdb66bb2d65a4002813da754092"}','failed','2026-12-24 18:22:31.819873','2026-12-24 18:22:31.896871',NULL,'{"is_whole": false, "is_listed": true, "read_at": "2026-01-01T00:20:00Z", "as_of": null, "gaps": [], "fields": null}',1,0,1,'{"run":"20261224-182231-f70cdb","job":"move","mode":"sync","status":"failed","error":null,"products":{"read":3,"created":1,"updated":1,"unchanged":0,"archived":0,"deleted":0,"skipped":0,"failed":1},"variants":{"read":3},"losses":0,"requests":{"read":0,"write":1},"gaps":[],"changes":[{"product":"bowl","action":"updated","details":["BOWL: price (EUR):  10.00 → 12.00"]},{"product":"pan","action":"created","details":[]}],"failures":[{"product":"knife","reason":"The shelf does not sell this."}],"loss_report":[],"started_at":"2026-12-24T18:22:31.819873Z","finished_at":"2026-12-24T18:22:31.896871Z","is_incremental":true,"differences":null,"verification":null,"redirects":null,"plan_file":null,"warnings":[]}','all');
INSERT INTO "runs" VALUES('20261224-182231-d23322','move','shelf://new','backfill','{"full": true, "force": false, "slice": {"since": null, "until": null, "skus": ["PLATE"], "only": [], "wording": "[None, None, [''PLATE''], ()]"}, "plan_file": null, "undoes": null, "setup": "d3ffebdb66bb2d65a4002813da754092"}','failed','2026-12-24 18:22:31.920491','2026-12-24 18:22:31.953924','The shelf is down.','{"is_whole": false, "is_listed": false, "read_at": null, "as_of": null, "gaps": [], "fields": null}',1,0,0,'{"run":"20261224-182231-d23322","job":"move","mode":"backfill","status":"failed","error":"The shelf is down.","products":{"read":1,"created":0,"updated":0,"unchanged":0,"archived":0,"deleted":0,"skipped":0,"failed":0},"variants":{"read":1},"losses":0,"requests":{"read":0,"write":0},"gaps":[],"changes":[],"failures":[],"loss_report":[],"started_at":"2026-12-24T18:22:31.920491Z","finished_at":"2026-12-24T18:22:31.953924Z","is_incremental":false,"differences":null,"verification":null,"redirects":null,"plan_file":null,"warnings":[]}','work');
CREATE INDEX links_by_target_id ON links (source, target, target_id);
CREATE INDEX links_by_origin_id ON links (job, origin_id);
CREATE INDEX runs_by_job ON runs (job, started_at);
CREATE INDEX items_by_origin_id ON items (run_id, origin_id);
CREATE INDEX items_by_target_id ON items (run_id, target_id);
CREATE INDEX claims_by_origin_id ON claims (keeper, origin_id);
CREATE INDEX claims_by_claim ON claims (keeper, claim);
COMMIT;
