SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA cognere;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE cognere.jobs (
    number bigint NOT NULL,
    id text NOT NULL,
    status text NOT NULL,
    attempt integer DEFAULT 0 NOT NULL,
    crashes integer DEFAULT 0 NOT NULL,
    created_at bigint NOT NULL,
    started_at bigint,
    finished_at bigint,
    alive_at bigint NOT NULL,
    dispatched_attempt integer DEFAULT '-1'::integer NOT NULL,
    idempotency_key text,
    fingerprint bytea,
    summary text NOT NULL,
    ending text,
    best text,
    policy_version integer DEFAULT 0 NOT NULL
);
ALTER TABLE cognere.jobs ALTER COLUMN number ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME cognere.jobs_number_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE cognere.migrations (
    version integer NOT NULL
);
CREATE TABLE cognere.policies (
    job text NOT NULL,
    content bytea NOT NULL
);
CREATE TABLE cognere.request_parts (
    job text NOT NULL,
    "position" integer NOT NULL,
    field text NOT NULL,
    file_name text,
    content bytea NOT NULL
);
CREATE TABLE cognere.snapshots (
    job text NOT NULL,
    sequence integer NOT NULL,
    figures text NOT NULL
);
INSERT INTO cognere.jobs OVERRIDING SYSTEM VALUE VALUES (1, '01a2914ca57577e5ba3309c6dc6e10da', 'Completed', 1, 0, 1797734049142, 1797734049251, 1797734049257, 1797734049251, 0, NULL, NULL, '{"name":"ramp or lift","algorithm":"Cognere","objective":"FinitePenalty","costs":null,"warnings":[]}', '{"stopReason":"Optimal","warnings":[],"error":null}', '{"sequence":2,"elapsedSeconds":0.0011933,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":13,"fpCost":13,"resources":{"energy":1},"costBound":13,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":2,"stats":{"states":4,"iterations":1,"plans":1,"cycles":0,"rows":2,"columns":4,"lpSeconds":0.0007114}}', 2);
INSERT INTO cognere.jobs OVERRIDING SYSTEM VALUE VALUES (7, '01a2914ca82978118adcbf7655ccaf70', 'Queued', 0, 0, 1797734049834, NULL, NULL, 1797734049840, 0, 'kept across versions', '\xf3690a6ff562f798dd04e59849d695c5fdec4e69fc3ede3f41b42faf4f09889f', '{"name":"queued","algorithm":"Cognere","objective":"FinitePenalty","costs":null,"warnings":[]}', NULL, NULL, 0);
INSERT INTO cognere.jobs OVERRIDING SYSTEM VALUE VALUES (2, '01a2914ca6187cf79e46fde8f008c703', 'Completed', 1, 0, 1797734049305, 1797734049317, 1797734049336, 1797734049317, 0, NULL, NULL, '{"name":"fetch a parcel","algorithm":"Cognere","objective":"FinitePenalty","costs":"Unit","warnings":[]}', '{"stopReason":"Optimal","warnings":[],"error":null}', '{"sequence":2,"elapsedSeconds":0.0018809,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":7,"fpCost":7,"resources":{},"costBound":7,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":5,"stats":{"states":6,"iterations":1,"plans":2,"cycles":3,"rows":5,"columns":10,"lpSeconds":0.0001825}}', 2);
INSERT INTO cognere.jobs OVERRIDING SYSTEM VALUE VALUES (3, '01a2914ca64a781f9992c2cd6384e8fc', 'Completed', 1, 0, 1797734049356, 1797734049378, 1797734049397, 1797734049378, 0, NULL, NULL, '{"name":"to the pantry","algorithm":"Cognere","objective":"Mcmp","costs":null,"warnings":[]}', '{"stopReason":"Optimal","warnings":[],"error":null}', '{"sequence":2,"elapsedSeconds":0.0051385,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":15.877551020408163,"fpCost":15.877551020408163,"resources":{},"costBound":15.877551020408163,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":5,"stats":{"states":9,"iterations":1,"plans":3,"cycles":3,"rows":5,"columns":10,"lpSeconds":0.0043663}}', 2);
INSERT INTO cognere.jobs OVERRIDING SYSTEM VALUE VALUES (4, '01a2914ca690730f8a31f65e1f2004c3', 'Completed', 1, 0, 1797734049425, 1797734049440, 1797734049445, 1797734049440, 0, NULL, NULL, '{"name":null,"algorithm":"Cognere","objective":"FinitePenalty","costs":null,"warnings":[]}', '{"stopReason":"Optimal","warnings":[],"error":null}', '{"sequence":2,"elapsedSeconds":0.0021917,"goalProbability":0.995,"deadEndProbability":0.005000000000000001,"replanProbability":0,"mcmpCost":11.999999999999998,"fpCost":14.499999999999998,"resources":{"energy":6.000000000000001},"costBound":14.499999999999998,"probabilityBound":1,"gap":0,"meetsConstraints":true,"policyStates":2,"stats":{"states":3,"iterations":3,"plans":1,"cycles":0,"rows":3,"columns":4,"lpSeconds":0.0008609}}', 2);
INSERT INTO cognere.jobs OVERRIDING SYSTEM VALUE VALUES (8, '01a2914ca8327245a518f3d12528e17c', 'Running', 1, 0, 1797734049843, 1797734049855, NULL, 1797734049855, 0, NULL, NULL, '{"name":"running","algorithm":"Cognere","objective":"FinitePenalty","costs":null,"warnings":[]}', NULL, NULL, 0);
INSERT INTO cognere.jobs OVERRIDING SYSTEM VALUE VALUES (5, '01a2914ca6b4774ab654140c61c561d0', 'Completed', 1, 0, 1797734049461, 1797734049473, 1797734049479, 1797734049473, 0, NULL, NULL, '{"name":"retry","algorithm":"Cognere","objective":"FinitePenalty","costs":null,"warnings":[]}', '{"stopReason":"Optimal","warnings":["The policy gives up at the start although a goal can still be reached: going on costs more than deadEndPenalty (2). Raise deadEndPenalty, or set objective to \u0027mcmp\u0027."],"error":null}', '{"sequence":2,"elapsedSeconds":0.0002026,"goalProbability":0,"deadEndProbability":1,"replanProbability":0,"mcmpCost":0,"fpCost":2,"resources":{},"costBound":2,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":1,"stats":{"states":2,"iterations":1,"plans":1,"cycles":0,"rows":0,"columns":0,"lpSeconds":0}}', 2);
INSERT INTO cognere.jobs OVERRIDING SYSTEM VALUE VALUES (6, '01a2914ca7fd765b81952523e9d2502e', 'Cancelled', 0, 0, 1797734049790, NULL, 1797734049810, 1797734049798, 0, NULL, NULL, '{"name":"retry","algorithm":"Cognere","objective":"FinitePenalty","costs":null,"warnings":[]}', '{"stopReason":"Cancelled","warnings":[],"error":null}', NULL, 0);
INSERT INTO cognere.migrations VALUES (1);
INSERT INTO cognere.policies VALUES ('01a2914ca57577e5ba3309c6dc6e10da', '\x010002000104646f636b01010963616c6c206c6966740001046c69667401010472696465');
INSERT INTO cognere.policies VALUES ('01a2914ca6187cf79e46fde8f008c703', '\x0100050102010f28726f626f742d696e20646f636b2901112870617263656c2d696e2073746f72652901011128647269766520646f636b2068616c6c290102010f28726f626f742d696e2068616c6c29030101122864726976652068616c6c2073746f7265290102011028726f626f742d696e2073746f7265290301010c28677269702073746f726529010207010928686f6c64696e67290101122864726976652073746f72652068616c6c29010205090101112864726976652068616c6c20646f636b29');
INSERT INTO cognere.policies VALUES ('01a2914ca64a781f9992c2cd6384e8fc', '\x010005020104646f636b00000101096d6f76653a68616c6c02010468616c6c000001010e636865636b3a636f727269646f720204010108636f727269646f720001010b6d6f76653a70616e747279020400010601010a6d6f76653a6c6f6262790201056c6f6262790001060107');
INSERT INTO cognere.policies VALUES ('01a2914ca690730f8a31f65e1f2004c3', '\x010002000104646f636b020106737072696e74010000000000e03f0105637261776cfeffffffffffdf3f000105737475636b0100');
INSERT INTO cognere.policies VALUES ('01a2914ca6b4774ab654140c61c561d0', '\x010001000101730100');
INSERT INTO cognere.request_parts VALUES ('01a2914ca57577e5ba3309c6dc6e10da', 0, 'request', NULL, '\x7b226e616d65223a2272616d70206f72206c696674222c2270726f626c656d223a7b226578706c69636974223a7b22696e697469616c223a22646f636b222c22676f616c73223a5b2273746f7265225d2c22616374696f6e73223a5b7b227374617465223a22646f636b222c226e616d65223a2272616d70222c22636f7374223a342c227265736f7572636573223a7b22656e65726779223a367d2c226f7574636f6d6573223a5b7b227374617465223a2273746f7265222c2270726f626162696c697479223a302e39357d2c7b227374617465223a22737475636b222c2270726f626162696c697479223a302e30357d5d7d2c7b227374617465223a22646f636b222c226e616d65223a2263616c6c206c696674222c22636f7374223a352c226f7574636f6d6573223a5b7b227374617465223a226c696674222c2270726f626162696c697479223a302e357d2c7b227374617465223a22646f636b222c2270726f626162696c697479223a302e357d5d7d2c7b227374617465223a226c696674222c226e616d65223a2272696465222c22636f7374223a332c227265736f7572636573223a7b22656e65726779223a317d2c226f7574636f6d6573223a5b7b227374617465223a2273746f7265222c2270726f626162696c697479223a317d5d7d5d7d7d2c226f7074696f6e73223a7b2274696d654c696d69745365636f6e6473223a31307d7d');
INSERT INTO cognere.request_parts VALUES ('01a2914ca6187cf79e46fde8f008c703', 0, 'request', NULL, '\x7b226e616d65223a22666574636820612070617263656c222c2270726f626c656d223a7b22707064646c223a7b22646f6d61696e223a2228646566696e652028646f6d61696e20636f75726965722920283a726571756972656d656e7473203a747970696e67203a70726f626162696c69737469632d656666656374732920283a747970657320726f6f6d2920283a707265646963617465732028726f626f742d696e203f72202d20726f6f6d29202870617263656c2d696e203f72202d20726f6f6d292028646f6f72203f61203f62202d20726f6f6d292028686f6c64696e67292920283a616374696f6e206472697665203a706172616d657465727320283f61203f62202d20726f6f6d29203a707265636f6e646974696f6e2028616e642028726f626f742d696e203f61292028646f6f72203f61203f622929203a656666656374202870726f626162696c697374696320302e382028616e6420286e6f742028726f626f742d696e203f6129292028726f626f742d696e203f622929292920283a616374696f6e2067726970203a706172616d657465727320283f72202d20726f6f6d29203a707265636f6e646974696f6e2028616e642028726f626f742d696e203f7229202870617263656c2d696e203f722929203a656666656374202870726f626162696c697374696320302e352028616e642028686f6c64696e672920286e6f74202870617263656c2d696e203f72292929292929222c2270726f626c656d223a2228646566696e65202870726f626c656d2066657463682920283a646f6d61696e20636f75726965722920283a6f626a6563747320646f636b2068616c6c2073746f7265202d20726f6f6d2920283a696e69742028726f626f742d696e20646f636b29202870617263656c2d696e2073746f7265292028646f6f7220646f636b2068616c6c292028646f6f722068616c6c20646f636b292028646f6f722068616c6c2073746f7265292028646f6f722073746f72652068616c6c292920283a676f616c2028616e642028686f6c64696e67292028726f626f742d696e20646f636b29292929227d7d7d');
INSERT INTO cognere.request_parts VALUES ('01a2914ca64a781f9992c2cd6384e8fc', 0, 'request', NULL, '\x7b226e616d65223a22746f207468652070616e747279222c2270726f626c656d223a7b226d6170223a7b22636f6e74656e74223a226275696c64696e675f6e616d653a20616e6e65785c6e6c6576656c733a5c6e20204c313a5c6e2020202076657274696365733a5c6e202020202d205b302c20302c207b6e616d653a20646f636b7d5d5c6e202020202d205b342c20302c207b6e616d653a2068616c6c7d5d5c6e202020202d205b31302c20302c207b6e616d653a2070616e7472797d5d5c6e202020202d205b342c20382c207b6e616d653a206c6f6262797d5d5c6e202020206c616e65733a5c6e202020202d205b302c20312c207b7d5d5c6e202020202d205b312c20322c207b7d5d5c6e202020202d205b312c20332c207b7d5d5c6e202020202d205b332c20322c207b7d5d5c6e222c227374617274223a22646f636b222c22676f616c73223a5b2270616e747279225d2c2264656661756c7473223a7b22726574727950726f626162696c697479223a302e30327d2c227061737361676573223a5b7b226e616d65223a22636f727269646f72222c22626c6f636b656450726f626162696c697479223a302e332c22636865636b5365636f6e6473223a322c226564676573223a5b7b2266726f6d223a2268616c6c222c22746f223a2270616e747279227d5d7d5d7d7d7d');
INSERT INTO cognere.request_parts VALUES ('01a2914ca690730f8a31f65e1f2004c3', 0, 'request', NULL, '\x7b2270726f626c656d223a7b226578706c69636974223a7b22696e697469616c223a22646f636b222c22676f616c73223a5b2273746f7265225d2c22616374696f6e73223a5b7b227374617465223a22646f636b222c226e616d65223a22737072696e74222c22636f7374223a342c227265736f7572636573223a7b22656e65726779223a31307d2c226f7574636f6d6573223a5b7b227374617465223a2273746f7265222c2270726f626162696c697479223a302e39397d2c7b227374617465223a22737475636b222c2270726f626162696c697479223a302e30317d5d7d2c7b227374617465223a22646f636b222c226e616d65223a22637261776c222c22636f7374223a32302c227265736f7572636573223a7b22656e65726779223a327d2c226f7574636f6d6573223a5b7b227374617465223a2273746f7265222c2270726f626162696c697479223a317d5d7d5d7d7d2c22636f6e73747261696e7473223a7b226d696e476f616c50726f626162696c697479223a302e39392c2262756467657473223a7b22656e65726779223a367d7d7d');
INSERT INTO cognere.request_parts VALUES ('01a2914ca6b4774ab654140c61c561d0', 0, 'request', NULL, '\x7b20226e616d65223a20227265747279222c20226f7074696f6e73223a207b202264656164456e6450656e616c7479223a2032207d2c0a20202270726f626c656d223a207b20226578706c69636974223a207b2022696e697469616c223a202273222c2022676f616c73223a205b2267225d2c2022616374696f6e73223a205b0a202020207b20227374617465223a202273222c20226e616d65223a2022747279222c2022636f7374223a20312c0a202020202020226f7574636f6d6573223a205b207b20227374617465223a202267222c202270726f626162696c697479223a20302e3235207d2c207b20227374617465223a202273222c202270726f626162696c697479223a20302e3735207d205d207d205d207d207d207d');
INSERT INTO cognere.request_parts VALUES ('01a2914ca7fd765b81952523e9d2502e', 0, 'request', NULL, '\x7b20226e616d65223a20227265747279222c20226f7074696f6e73223a207b7d2c0a20202270726f626c656d223a207b20226578706c69636974223a207b2022696e697469616c223a202273222c2022676f616c73223a205b2267225d2c2022616374696f6e73223a205b0a202020207b20227374617465223a202273222c20226e616d65223a2022747279222c2022636f7374223a20312c0a202020202020226f7574636f6d6573223a205b207b20227374617465223a202267222c202270726f626162696c697479223a20302e3235207d2c207b20227374617465223a202273222c202270726f626162696c697479223a20302e3735207d205d207d205d207d207d207d');
INSERT INTO cognere.request_parts VALUES ('01a2914ca82978118adcbf7655ccaf70', 0, 'request', NULL, '\x7b20226e616d65223a2022717565756564222c20226f7074696f6e73223a207b7d2c0a20202270726f626c656d223a207b20226578706c69636974223a207b2022696e697469616c223a202273222c2022676f616c73223a205b2267225d2c2022616374696f6e73223a205b0a202020207b20227374617465223a202273222c20226e616d65223a2022747279222c2022636f7374223a20312c0a202020202020226f7574636f6d6573223a205b207b20227374617465223a202267222c202270726f626162696c697479223a20302e3235207d2c207b20227374617465223a202273222c202270726f626162696c697479223a20302e3735207d205d207d205d207d207d207d');
INSERT INTO cognere.request_parts VALUES ('01a2914ca8327245a518f3d12528e17c', 0, 'request', NULL, '\x7b20226e616d65223a202272756e6e696e67222c20226f7074696f6e73223a207b7d2c0a20202270726f626c656d223a207b20226578706c69636974223a207b2022696e697469616c223a202273222c2022676f616c73223a205b2267225d2c2022616374696f6e73223a205b0a202020207b20227374617465223a202273222c20226e616d65223a2022747279222c2022636f7374223a20312c0a202020202020226f7574636f6d6573223a205b207b20227374617465223a202267222c202270726f626162696c697479223a20302e3235207d2c207b20227374617465223a202273222c202270726f626162696c697479223a20302e3735207d205d207d205d207d207d207d');
INSERT INTO cognere.snapshots VALUES ('01a2914ca57577e5ba3309c6dc6e10da', 1, '{"sequence":1,"elapsedSeconds":0.0001166,"goalProbability":0.95,"deadEndProbability":0.05,"replanProbability":0,"mcmpCost":4,"fpCost":29,"resources":{"energy":6},"costBound":0,"probabilityBound":1,"gap":1,"meetsConstraints":null,"policyStates":2,"stats":{"states":4,"iterations":0,"plans":1,"cycles":0,"rows":0,"columns":0,"lpSeconds":0}}');
INSERT INTO cognere.snapshots VALUES ('01a2914ca57577e5ba3309c6dc6e10da', 2, '{"sequence":2,"elapsedSeconds":0.0011933,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":13,"fpCost":13,"resources":{"energy":1},"costBound":13,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":2,"stats":{"states":4,"iterations":1,"plans":1,"cycles":0,"rows":2,"columns":4,"lpSeconds":0.0007114}}');
INSERT INTO cognere.snapshots VALUES ('01a2914ca6187cf79e46fde8f008c703', 1, '{"sequence":1,"elapsedSeconds":0.0012808,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":7,"fpCost":7,"resources":{},"costBound":0,"probabilityBound":1,"gap":1,"meetsConstraints":null,"policyStates":5,"stats":{"states":6,"iterations":0,"plans":1,"cycles":0,"rows":0,"columns":0,"lpSeconds":0}}');
INSERT INTO cognere.snapshots VALUES ('01a2914ca6187cf79e46fde8f008c703', 2, '{"sequence":2,"elapsedSeconds":0.0018809,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":7,"fpCost":7,"resources":{},"costBound":7,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":5,"stats":{"states":6,"iterations":1,"plans":2,"cycles":3,"rows":5,"columns":10,"lpSeconds":0.0001825}}');
INSERT INTO cognere.snapshots VALUES ('01a2914ca64a781f9992c2cd6384e8fc', 1, '{"sequence":1,"elapsedSeconds":0.0001661,"goalProbability":0.7,"deadEndProbability":0,"replanProbability":0.3,"mcmpCost":10.36734693877551,"fpCost":160.3673469387755,"resources":{},"costBound":0,"probabilityBound":1,"gap":1,"meetsConstraints":null,"policyStates":3,"stats":{"states":8,"iterations":0,"plans":1,"cycles":0,"rows":0,"columns":0,"lpSeconds":0}}');
INSERT INTO cognere.snapshots VALUES ('01a2914ca64a781f9992c2cd6384e8fc', 2, '{"sequence":2,"elapsedSeconds":0.0051385,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":15.877551020408163,"fpCost":15.877551020408163,"resources":{},"costBound":15.877551020408163,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":5,"stats":{"states":9,"iterations":1,"plans":3,"cycles":3,"rows":5,"columns":10,"lpSeconds":0.0043663}}');
INSERT INTO cognere.snapshots VALUES ('01a2914ca690730f8a31f65e1f2004c3', 1, '{"sequence":1,"elapsedSeconds":0.0001043,"goalProbability":0.99,"deadEndProbability":0.01,"replanProbability":0,"mcmpCost":4,"fpCost":9,"resources":{"energy":10},"costBound":0,"probabilityBound":1,"gap":null,"meetsConstraints":false,"policyStates":2,"stats":{"states":3,"iterations":0,"plans":1,"cycles":0,"rows":0,"columns":0,"lpSeconds":0}}');
INSERT INTO cognere.snapshots VALUES ('01a2914ca690730f8a31f65e1f2004c3', 2, '{"sequence":2,"elapsedSeconds":0.0021917,"goalProbability":0.995,"deadEndProbability":0.005000000000000001,"replanProbability":0,"mcmpCost":11.999999999999998,"fpCost":14.499999999999998,"resources":{"energy":6.000000000000001},"costBound":14.499999999999998,"probabilityBound":1,"gap":0,"meetsConstraints":true,"policyStates":2,"stats":{"states":3,"iterations":3,"plans":1,"cycles":0,"rows":3,"columns":4,"lpSeconds":0.0008609}}');
INSERT INTO cognere.snapshots VALUES ('01a2914ca6b4774ab654140c61c561d0', 1, '{"sequence":1,"elapsedSeconds":8.03E-05,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":4,"fpCost":4,"resources":{},"costBound":0,"probabilityBound":1,"gap":1,"meetsConstraints":null,"policyStates":1,"stats":{"states":2,"iterations":0,"plans":1,"cycles":0,"rows":0,"columns":0,"lpSeconds":0}}');
INSERT INTO cognere.snapshots VALUES ('01a2914ca6b4774ab654140c61c561d0', 2, '{"sequence":2,"elapsedSeconds":0.0002026,"goalProbability":0,"deadEndProbability":1,"replanProbability":0,"mcmpCost":0,"fpCost":2,"resources":{},"costBound":2,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":1,"stats":{"states":2,"iterations":1,"plans":1,"cycles":0,"rows":0,"columns":0,"lpSeconds":0}}');
SELECT pg_catalog.setval('cognere.jobs_number_seq', 8, true);
ALTER TABLE ONLY cognere.jobs
    ADD CONSTRAINT jobs_id_key UNIQUE (id);
ALTER TABLE ONLY cognere.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (number);
ALTER TABLE ONLY cognere.migrations
    ADD CONSTRAINT migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY cognere.policies
    ADD CONSTRAINT policies_pkey PRIMARY KEY (job);
ALTER TABLE ONLY cognere.request_parts
    ADD CONSTRAINT request_parts_pkey PRIMARY KEY (job, "position");
ALTER TABLE ONLY cognere.snapshots
    ADD CONSTRAINT snapshots_pkey PRIMARY KEY (job, sequence);
CREATE INDEX jobs_by_end ON cognere.jobs USING btree (finished_at) WHERE (finished_at IS NOT NULL);
CREATE UNIQUE INDEX jobs_by_key ON cognere.jobs USING btree (idempotency_key) WHERE (idempotency_key IS NOT NULL);
CREATE INDEX jobs_by_status ON cognere.jobs USING btree (status, number);
ALTER TABLE ONLY cognere.policies
    ADD CONSTRAINT policies_job_fkey FOREIGN KEY (job) REFERENCES cognere.jobs(id) ON DELETE CASCADE;
ALTER TABLE ONLY cognere.request_parts
    ADD CONSTRAINT request_parts_job_fkey FOREIGN KEY (job) REFERENCES cognere.jobs(id) ON DELETE CASCADE;
ALTER TABLE ONLY cognere.snapshots
    ADD CONSTRAINT snapshots_job_fkey FOREIGN KEY (job) REFERENCES cognere.jobs(id) ON DELETE CASCADE;
