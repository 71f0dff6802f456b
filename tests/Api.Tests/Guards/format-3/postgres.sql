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
CREATE TABLE cognere.job_pins (
    job text NOT NULL,
    record text NOT NULL
);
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
    policy_version integer DEFAULT 0 NOT NULL,
    priority integer DEFAULT 0 NOT NULL,
    sliced_at bigint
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
CREATE TABLE cognere.site_keys (
    site text NOT NULL,
    idempotency_key text NOT NULL,
    fingerprint bytea NOT NULL,
    version bigint NOT NULL
);
CREATE TABLE cognere.site_log (
    checkpoint text NOT NULL,
    version bigint NOT NULL,
    observed_at bigint NOT NULL,
    content bytea NOT NULL
);
CREATE TABLE cognere.site_records (
    id text NOT NULL,
    bytes bigint NOT NULL,
    retired_at bigint,
    content bytea NOT NULL
);
CREATE TABLE cognere.sites (
    name text NOT NULL,
    version bigint NOT NULL,
    map text NOT NULL,
    closures text NOT NULL,
    checkpoint text NOT NULL,
    log_room bigint NOT NULL,
    updated_at bigint NOT NULL,
    summary text NOT NULL
);
CREATE TABLE cognere.snapshots (
    job text NOT NULL,
    sequence integer NOT NULL,
    figures text NOT NULL
);
INSERT INTO cognere.job_pins VALUES ('01a296c4c21d7305ab1124b443826155', '01a296c4a27f7a2bb884704417131d03');
INSERT INTO cognere.job_pins VALUES ('01a296c4c21d7305ab1124b443826155', '01a296c4a2da7d3e8701eed0fb499dcc');
INSERT INTO cognere.job_pins VALUES ('01a296c4c21d7305ab1124b443826155', '01a296c4a482758899d0e4905a686942');
INSERT INTO cognere.jobs OVERRIDING SYSTEM VALUE VALUES (5, '01a296c4bc797abba7171abde213efe0', 'Completed', 1, 0, 1797825805440, 1797825805619, 1797825806677, 1797825805619, 0, NULL, NULL, '{"name":"two trays to the pantry","algorithm":"Cognere","objective":"FinitePenalty","costs":null,"warnings":[],"site":null}', '{"stopReason":"Optimal","warnings":[],"error":null}', '{"sequence":3,"elapsedSeconds":0.9454173,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":21,"fpCost":21,"resources":{},"costBound":21,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":5,"stats":{"states":0,"iterations":5,"plans":28,"cycles":0,"rows":6,"columns":16,"lpSeconds":0.0019748,"lpRuns":3,"lpPivots":10,"lpFailures":0}}', 3, 0, 1797825805465);
INSERT INTO cognere.jobs OVERRIDING SYSTEM VALUE VALUES (4, '01a296c4b7587949b8a2420b5a86bc53', 'Completed', 1, 0, 1797825804127, 1797825804521, 1797825805141, 1797825804521, 0, NULL, NULL, '{"name":null,"algorithm":"Cognere","objective":"FinitePenalty","costs":null,"warnings":[],"site":null}', '{"stopReason":"Optimal","warnings":[],"error":null}', '{"sequence":4,"elapsedSeconds":0.4658031,"goalProbability":0.9950000000000001,"deadEndProbability":0.005000000000000004,"replanProbability":0,"mcmpCost":11.999999999999998,"fpCost":14.5,"resources":{"energy":6.0000000000000036},"costBound":14.5,"probabilityBound":1,"gap":0,"meetsConstraints":true,"policyStates":2,"stats":{"states":3,"iterations":3,"plans":1,"cycles":0,"rows":3,"columns":4,"lpSeconds":0.2249629,"lpRuns":9,"lpPivots":11,"lpFailures":0}}', 4, 0, 1797825804378);
INSERT INTO cognere.jobs OVERRIDING SYSTEM VALUE VALUES (1, '01a296c4a63d719d91e769cd5888283f', 'Completed', 1, 0, 1797825799795, 1797825800745, 1797825801277, 1797825800745, 0, NULL, NULL, '{"name":"ramp or lift","algorithm":"Cognere","objective":"FinitePenalty","costs":null,"warnings":[],"site":null}', '{"stopReason":"Optimal","warnings":[],"error":null}', '{"sequence":3,"elapsedSeconds":0.2977466,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":13,"fpCost":13,"resources":{"energy":1},"costBound":13,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":2,"stats":{"states":4,"iterations":1,"plans":1,"cycles":0,"rows":2,"columns":4,"lpSeconds":0.0250062,"lpRuns":1,"lpPivots":0,"lpFailures":0}}', 3, 0, 1797825799989);
INSERT INTO cognere.jobs OVERRIDING SYSTEM VALUE VALUES (6, '01a296c4c16c7216b489c3f5438e6ef6', 'Completed', 1, 0, 1797825806702, 1797825806705, 1797825806715, 1797825806702, -1, NULL, NULL, '{"name":"retry","algorithm":"Cognere","objective":"FinitePenalty","costs":null,"warnings":[],"site":null}', '{"stopReason":"Optimal","warnings":["The policy gives up at the start although a goal can still be reached: going on costs more than deadEndPenalty (2). Raise deadEndPenalty, or set objective to \u0027mcmp\u0027."],"error":null}', '{"sequence":2,"elapsedSeconds":0.0008323,"goalProbability":0,"deadEndProbability":1,"replanProbability":0,"mcmpCost":0,"fpCost":2,"resources":{},"costBound":2,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":1,"stats":{"states":2,"iterations":1,"plans":1,"cycles":0,"rows":0,"columns":0,"lpSeconds":0,"lpRuns":0,"lpPivots":0,"lpFailures":0}}', 2, 5, 1797825806705);
INSERT INTO cognere.jobs OVERRIDING SYSTEM VALUE VALUES (2, '01a296c4b0a37781921251fe5c492846', 'Completed', 1, 0, 1797825802406, 1797825802598, 1797825803128, 1797825802598, 0, NULL, NULL, '{"name":"fetch a parcel","algorithm":"Cognere","objective":"FinitePenalty","costs":"Unit","warnings":[],"site":null}', '{"stopReason":"Optimal","warnings":[],"error":null}', '{"sequence":3,"elapsedSeconds":0.1372394,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":7,"fpCost":7,"resources":{},"costBound":7,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":5,"stats":{"states":6,"iterations":1,"plans":1,"cycles":0,"rows":5,"columns":10,"lpSeconds":0.000544,"lpRuns":1,"lpPivots":0,"lpFailures":0}}', 1, 0, 1797825802419);
INSERT INTO cognere.jobs OVERRIDING SYSTEM VALUE VALUES (3, '01a296c4b4ff7661838f65e7922a53fb', 'Completed', 1, 0, 1797825803525, 1797825803650, 1797825803754, 1797825803650, -1, NULL, NULL, '{"name":"to the pantry","algorithm":"Cognere","objective":"Mcmp","costs":null,"warnings":[],"site":null}', '{"stopReason":"Optimal","warnings":[],"error":null}', '{"sequence":2,"elapsedSeconds":0.0304841,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":15.877551020408163,"fpCost":15.877551020408163,"resources":{},"costBound":15.877551020408163,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":5,"stats":{"states":9,"iterations":1,"plans":2,"cycles":0,"rows":5,"columns":10,"lpSeconds":0.0006263,"lpRuns":2,"lpPivots":0,"lpFailures":0}}', 2, 0, 1797825803532);
INSERT INTO cognere.jobs OVERRIDING SYSTEM VALUE VALUES (7, '01a296c4c21d7305ab1124b443826155', 'Completed', 1, 0, 1797825806878, 1797825806963, 1797825807072, 1797825806963, 0, NULL, NULL, '{"name":null,"algorithm":"Cognere","objective":"FinitePenalty","costs":null,"warnings":[],"site":{"name":"floor","version":3,"map":"01a296c4a2da7d3e8701eed0fb499dcc","closures":"01a296c4a482758899d0e4905a686942","checkpoint":"01a296c4a27f7a2bb884704417131d03","time":1797825806765}}', '{"stopReason":"Optimal","warnings":[],"error":null}', '{"sequence":3,"elapsedSeconds":0.0461009,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":9.077694235588972,"fpCost":9.077694235588972,"resources":{},"costBound":9.077694235588972,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":5,"stats":{"states":9,"iterations":1,"plans":1,"cycles":0,"rows":5,"columns":10,"lpSeconds":0.0006482,"lpRuns":2,"lpPivots":0,"lpFailures":0}}', 3, 0, 1797825806893);
INSERT INTO cognere.jobs OVERRIDING SYSTEM VALUE VALUES (8, '01a296c4cad976b3b175fa3c2374b1f9', 'Cancelled', 0, 0, 1797825809121, NULL, 1797825809480, 1797825809251, 0, NULL, NULL, '{"name":"retry","algorithm":"Cognere","objective":"FinitePenalty","costs":null,"warnings":[],"site":null}', '{"stopReason":"Cancelled","warnings":[],"error":null}', NULL, 0, 0, NULL);
INSERT INTO cognere.jobs OVERRIDING SYSTEM VALUE VALUES (9, '01a296c4cc9a7246a9fdfe10fd8754dc', 'Queued', 0, 0, 1797825809563, NULL, NULL, 1797825809621, 0, 'kept across versions', '\xf3690a6ff562f798dd04e59849d695c5fdec4e69fc3ede3f41b42faf4f09889f', '{"name":"queued","algorithm":"Cognere","objective":"FinitePenalty","costs":null,"warnings":[],"site":null}', NULL, NULL, 0, 0, NULL);
INSERT INTO cognere.jobs OVERRIDING SYSTEM VALUE VALUES (10, '01a296c4ccf973358ed16bbb529a0864', 'Running', 1, 0, 1797825809660, 1797825809920, NULL, 1797825809920, 0, NULL, NULL, '{"name":"running","algorithm":"Cognere","objective":"FinitePenalty","costs":null,"warnings":[],"site":null}', NULL, NULL, 0, 0, NULL);
INSERT INTO cognere.migrations VALUES (1);
INSERT INTO cognere.migrations VALUES (2);
INSERT INTO cognere.migrations VALUES (3);
INSERT INTO cognere.policies VALUES ('01a296c4a63d719d91e769cd5888283f', '\x010002000104646f636b01010963616c6c206c6966740001046c69667401010472696465');
INSERT INTO cognere.policies VALUES ('01a296c4b0a37781921251fe5c492846', '\x0100050102010f28726f626f742d696e20646f636b2901112870617263656c2d696e2073746f72652901011128647269766520646f636b2068616c6c290102010f28726f626f742d696e2068616c6c29030101122864726976652068616c6c2073746f7265290102011028726f626f742d696e2073746f7265290301010c28677269702073746f726529010207010928686f6c64696e67290101122864726976652073746f72652068616c6c29010205090101112864726976652068616c6c20646f636b29');
INSERT INTO cognere.policies VALUES ('01a296c4b4ff7661838f65e7922a53fb', '\x010005020104646f636b00000101096d6f76653a68616c6c02010468616c6c000001010e636865636b3a636f727269646f720204010108636f727269646f720001010b6d6f76653a70616e747279020400010601010a6d6f76653a6c6f6262790201056c6f6262790001060107');
INSERT INTO cognere.policies VALUES ('01a296c4b7587949b8a2420b5a86bc53', '\x010002000104646f636b020106737072696e74020000000000e03f0105637261776cfbffffffffffdf3f000105737475636b0100');
INSERT INTO cognere.policies VALUES ('01a296c4bc797abba7171abde213efe0', '\x020402010672756e6e65720109627265616b666173740000000000002640000000000000f03f0003020104646f636b00000101096d6f76653a68616c6c02010468616c6c000001010a6d6f76653a6c6f6262790201056c6f626279000001010b6d6f76653a70616e747279010374756701056c696e656e0000000000002440000000000000f03f000202040000010502060000010900010108636f727269646f72000000000000f03f00000000000028400000000000000040');
INSERT INTO cognere.policies VALUES ('01a296c4c16c7216b489c3f5438e6ef6', '\x010001000101730100');
INSERT INTO cognere.policies VALUES ('01a296c4c21d7305ab1124b443826155', '\x0100050301046e305f3000000100000101096d6f76653a6e315f300301046e315f3000000100000101096d6f76653a6e325f300301046e325f30000001000001010b73657276653a73746f7030030600000101010573746f7030000101096d6f76653a6e325f310301046e325f310000010108000101096d6f76653a6e325f32');
INSERT INTO cognere.request_parts VALUES ('01a296c4a63d719d91e769cd5888283f', 0, 'request', NULL, '\x7b226e616d65223a2272616d70206f72206c696674222c2270726f626c656d223a7b226578706c69636974223a7b22696e697469616c223a22646f636b222c22676f616c73223a5b2273746f7265225d2c22616374696f6e73223a5b7b227374617465223a22646f636b222c226e616d65223a2272616d70222c22636f7374223a342c227265736f7572636573223a7b22656e65726779223a367d2c226f7574636f6d6573223a5b7b227374617465223a2273746f7265222c2270726f626162696c697479223a302e39357d2c7b227374617465223a22737475636b222c2270726f626162696c697479223a302e30357d5d7d2c7b227374617465223a22646f636b222c226e616d65223a2263616c6c206c696674222c22636f7374223a352c226f7574636f6d6573223a5b7b227374617465223a226c696674222c2270726f626162696c697479223a302e357d2c7b227374617465223a22646f636b222c2270726f626162696c697479223a302e357d5d7d2c7b227374617465223a226c696674222c226e616d65223a2272696465222c22636f7374223a332c227265736f7572636573223a7b22656e65726779223a317d2c226f7574636f6d6573223a5b7b227374617465223a2273746f7265222c2270726f626162696c697479223a317d5d7d5d7d7d2c226f7074696f6e73223a7b2274696d654c696d69745365636f6e6473223a31307d7d');
INSERT INTO cognere.request_parts VALUES ('01a296c4b0a37781921251fe5c492846', 0, 'request', NULL, '\x7b226e616d65223a22666574636820612070617263656c222c2270726f626c656d223a7b22707064646c223a7b22646f6d61696e223a2228646566696e652028646f6d61696e20636f75726965722920283a726571756972656d656e7473203a747970696e67203a70726f626162696c69737469632d656666656374732920283a747970657320726f6f6d2920283a707265646963617465732028726f626f742d696e203f72202d20726f6f6d29202870617263656c2d696e203f72202d20726f6f6d292028646f6f72203f61203f62202d20726f6f6d292028686f6c64696e67292920283a616374696f6e206472697665203a706172616d657465727320283f61203f62202d20726f6f6d29203a707265636f6e646974696f6e2028616e642028726f626f742d696e203f61292028646f6f72203f61203f622929203a656666656374202870726f626162696c697374696320302e382028616e6420286e6f742028726f626f742d696e203f6129292028726f626f742d696e203f622929292920283a616374696f6e2067726970203a706172616d657465727320283f72202d20726f6f6d29203a707265636f6e646974696f6e2028616e642028726f626f742d696e203f7229202870617263656c2d696e203f722929203a656666656374202870726f626162696c697374696320302e352028616e642028686f6c64696e672920286e6f74202870617263656c2d696e203f72292929292929222c2270726f626c656d223a2228646566696e65202870726f626c656d2066657463682920283a646f6d61696e20636f75726965722920283a6f626a6563747320646f636b2068616c6c2073746f7265202d20726f6f6d2920283a696e69742028726f626f742d696e20646f636b29202870617263656c2d696e2073746f7265292028646f6f7220646f636b2068616c6c292028646f6f722068616c6c20646f636b292028646f6f722068616c6c2073746f7265292028646f6f722073746f72652068616c6c292920283a676f616c2028616e642028686f6c64696e67292028726f626f742d696e20646f636b29292929227d7d7d');
INSERT INTO cognere.request_parts VALUES ('01a296c4b4ff7661838f65e7922a53fb', 0, 'request', NULL, '\x7b226e616d65223a22746f207468652070616e747279222c2270726f626c656d223a7b226d6170223a7b22636f6e74656e74223a226275696c64696e675f6e616d653a20616e6e65785c6e6c6576656c733a5c6e20204c313a5c6e2020202076657274696365733a5c6e202020202d205b302c20302c207b6e616d653a20646f636b7d5d5c6e202020202d205b342c20302c207b6e616d653a2068616c6c7d5d5c6e202020202d205b31302c20302c207b6e616d653a2070616e7472797d5d5c6e202020202d205b342c20382c207b6e616d653a206c6f6262797d5d5c6e202020206c616e65733a5c6e202020202d205b302c20312c207b7d5d5c6e202020202d205b312c20322c207b7d5d5c6e202020202d205b312c20332c207b7d5d5c6e202020202d205b332c20322c207b7d5d5c6e222c227374617274223a22646f636b222c22676f616c73223a5b2270616e747279225d2c2264656661756c7473223a7b22726574727950726f626162696c697479223a302e30327d2c227061737361676573223a5b7b226e616d65223a22636f727269646f72222c22626c6f636b656450726f626162696c697479223a302e332c22636865636b5365636f6e6473223a322c226564676573223a5b7b2266726f6d223a2268616c6c222c22746f223a2270616e747279227d5d7d5d7d7d7d');
INSERT INTO cognere.request_parts VALUES ('01a296c4b7587949b8a2420b5a86bc53', 0, 'request', NULL, '\x7b2270726f626c656d223a7b226578706c69636974223a7b22696e697469616c223a22646f636b222c22676f616c73223a5b2273746f7265225d2c22616374696f6e73223a5b7b227374617465223a22646f636b222c226e616d65223a22737072696e74222c22636f7374223a342c227265736f7572636573223a7b22656e65726779223a31307d2c226f7574636f6d6573223a5b7b227374617465223a2273746f7265222c2270726f626162696c697479223a302e39397d2c7b227374617465223a22737475636b222c2270726f626162696c697479223a302e30317d5d7d2c7b227374617465223a22646f636b222c226e616d65223a22637261776c222c22636f7374223a32302c227265736f7572636573223a7b22656e65726779223a327d2c226f7574636f6d6573223a5b7b227374617465223a2273746f7265222c2270726f626162696c697479223a317d5d7d5d7d7d2c22636f6e73747261696e7473223a7b226d696e476f616c50726f626162696c697479223a302e39392c2262756467657473223a7b22656e65726779223a367d7d7d');
INSERT INTO cognere.request_parts VALUES ('01a296c4bc797abba7171abde213efe0', 0, 'request', NULL, '\x7b226e616d65223a2274776f20747261797320746f207468652070616e747279222c2270726f626c656d223a7b22666c656574223a7b226d6170223a7b22636f6e74656e74223a226275696c64696e675f6e616d653a20616e6e65785c6e6c6576656c733a5c6e20204c313a5c6e2020202076657274696365733a5c6e202020202d205b302c20302c207b6e616d653a20646f636b7d5d5c6e202020202d205b342c20302c207b6e616d653a2068616c6c7d5d5c6e202020202d205b31302c20302c207b6e616d653a2070616e7472797d5d5c6e202020202d205b342c20382c207b6e616d653a206c6f6262797d5d5c6e202020206c616e65733a5c6e202020202d205b302c20312c207b7d5d5c6e202020202d205b312c20322c207b7d5d5c6e202020202d205b312c20332c207b7d5d5c6e202020202d205b332c20322c207b7d5d5c6e227d2c22726f626f7473223a5b7b226e616d65223a22747567222c227374617274223a22646f636b222c227370656564223a317d2c7b226e616d65223a2272756e6e6572222c227374617274223a22646f636b222c227370656564223a327d5d2c226d697373696f6e73223a5b7b226e616d65223a22627265616b66617374222c22676f616c73223a5b2270616e747279225d7d2c7b226e616d65223a226c696e656e222c22676f616c73223a5b2270616e747279225d7d5d2c22736861726564223a5b7b226e616d65223a22636f727269646f72222c226564676573223a5b7b2266726f6d223a2268616c6c222c22746f223a2270616e747279227d5d2c2271756575655365636f6e6473223a32302c226361706163697479223a327d5d7d7d7d');
INSERT INTO cognere.request_parts VALUES ('01a296c4c16c7216b489c3f5438e6ef6', 0, 'request', NULL, '\x7b20227072696f72697479223a20352c2020226e616d65223a20227265747279222c20226f7074696f6e73223a207b202264656164456e6450656e616c7479223a2032207d2c0a20202270726f626c656d223a207b20226578706c69636974223a207b2022696e697469616c223a202273222c2022676f616c73223a205b2267225d2c2022616374696f6e73223a205b0a202020207b20227374617465223a202273222c20226e616d65223a2022747279222c2022636f7374223a20312c0a202020202020226f7574636f6d6573223a205b207b20227374617465223a202267222c202270726f626162696c697479223a20302e3235207d2c207b20227374617465223a202273222c202270726f626162696c697479223a20302e3735207d205d207d205d207d207d207d');
INSERT INTO cognere.request_parts VALUES ('01a296c4c21d7305ab1124b443826155', 0, 'request', NULL, '\x7b2270726f626c656d223a7b226d6170223a7b2273697465223a22666c6f6f72222c227374617274223a226e305f30222c22676f616c73223a5b226e325f32225d2c2273746f7073223a5b7b226e616d65223a2273746f7030222c226e6f646573223a5b226e325f30225d7d5d7d7d7d');
INSERT INTO cognere.request_parts VALUES ('01a296c4cad976b3b175fa3c2374b1f9', 0, 'request', NULL, '\x7b20226e616d65223a20227265747279222c20226f7074696f6e73223a207b7d2c0a20202270726f626c656d223a207b20226578706c69636974223a207b2022696e697469616c223a202273222c2022676f616c73223a205b2267225d2c2022616374696f6e73223a205b0a202020207b20227374617465223a202273222c20226e616d65223a2022747279222c2022636f7374223a20312c0a202020202020226f7574636f6d6573223a205b207b20227374617465223a202267222c202270726f626162696c697479223a20302e3235207d2c207b20227374617465223a202273222c202270726f626162696c697479223a20302e3735207d205d207d205d207d207d207d');
INSERT INTO cognere.request_parts VALUES ('01a296c4cc9a7246a9fdfe10fd8754dc', 0, 'request', NULL, '\x7b20226e616d65223a2022717565756564222c20226f7074696f6e73223a207b7d2c0a20202270726f626c656d223a207b20226578706c69636974223a207b2022696e697469616c223a202273222c2022676f616c73223a205b2267225d2c2022616374696f6e73223a205b0a202020207b20227374617465223a202273222c20226e616d65223a2022747279222c2022636f7374223a20312c0a202020202020226f7574636f6d6573223a205b207b20227374617465223a202267222c202270726f626162696c697479223a20302e3235207d2c207b20227374617465223a202273222c202270726f626162696c697479223a20302e3735207d205d207d205d207d207d207d');
INSERT INTO cognere.request_parts VALUES ('01a296c4ccf973358ed16bbb529a0864', 0, 'request', NULL, '\x7b20226e616d65223a202272756e6e696e67222c20226f7074696f6e73223a207b7d2c0a20202270726f626c656d223a207b20226578706c69636974223a207b2022696e697469616c223a202273222c2022676f616c73223a205b2267225d2c2022616374696f6e73223a205b0a202020207b20227374617465223a202273222c20226e616d65223a2022747279222c2022636f7374223a20312c0a202020202020226f7574636f6d6573223a205b207b20227374617465223a202267222c202270726f626162696c697479223a20302e3235207d2c207b20227374617465223a202273222c202270726f626162696c697479223a20302e3735207d205d207d205d207d207d207d');
INSERT INTO cognere.site_keys VALUES ('floor', 'kept across versions', '\x9b160f80c77eedcc6c2a8349f7ab899bf207aa8a436f9e856fcd5f2f5895c0de', 3);
INSERT INTO cognere.site_log VALUES ('01a296c4a27f7a2bb884704417131d03', 1, 1797825798712, '\x');
INSERT INTO cognere.site_log VALUES ('01a296c4a27f7a2bb884704417131d03', 3, 1797825799456, '\x01046e305f30046e315f30020101020a');
INSERT INTO cognere.site_log VALUES ('01a296c4a27f7a2bb884704417131d03', 4, 1797825807230, '\x01046e305f30046e315f300201010204');
INSERT INTO cognere.site_records VALUES ('01a296c4a27f7a2bb884704417131d03', 0, NULL, '\x');
INSERT INTO cognere.site_records VALUES ('01a296c4a2da7d3e8701eed0fb499dcc', 751, NULL, '\x077265717565737400e20200007b226d6170223a7b22636f6e74656e74223a227b5c75303032326c6576656c735c75303032323a7b5c7530303232666c6f6f725c75303032323a7b5c753030323276657274696365735c75303032323a5b5b302c302c7b5c75303032326e616d655c75303032323a5c75303032326e305f305c75303032327d5d2c5b322c302c7b5c75303032326e616d655c75303032323a5c75303032326e315f305c75303032327d5d2c5b342c302c7b5c75303032326e616d655c75303032323a5c75303032326e325f305c75303032327d5d2c5b302c322c7b5c75303032326e616d655c75303032323a5c75303032326e305f315c75303032327d5d2c5b322c322c7b5c75303032326e616d655c75303032323a5c75303032326e315f315c75303032327d5d2c5b342c322c7b5c75303032326e616d655c75303032323a5c75303032326e325f315c75303032327d5d2c5b302c342c7b5c75303032326e616d655c75303032323a5c75303032326e305f325c75303032327d5d2c5b322c342c7b5c75303032326e616d655c75303032323a5c75303032326e315f325c75303032327d5d2c5b342c342c7b5c75303032326e616d655c75303032323a5c75303032326e325f325c75303032327d5d5d2c5c75303032326c616e65735c75303032323a5b5b302c312c7b7d5d2c5b302c332c7b7d5d2c5b312c302c7b7d5d2c5b312c322c7b7d5d2c5b312c342c7b7d5d2c5b322c312c7b7d5d2c5b322c352c7b7d5d2c5b332c302c7b7d5d2c5b332c342c7b7d5d2c5b332c362c7b7d5d2c5b342c312c7b7d5d2c5b342c332c7b7d5d2c5b342c352c7b7d5d2c5b342c372c7b7d5d2c5b352c322c7b7d5d2c5b352c342c7b7d5d2c5b352c382c7b7d5d2c5b362c332c7b7d5d2c5b362c372c7b7d5d2c5b372c342c7b7d5d2c5b372c362c7b7d5d2c5b372c382c7b7d5d2c5b382c352c7b7d5d2c5b382c372c7b7d5d5d7d7d7d222c2264656661756c7473223a7b22726574727950726f626162696c697479223a302e30357d7d7d');
INSERT INTO cognere.site_records VALUES ('01a296c4a482758899d0e4905a686942', 61, NULL, '\x7b226564676573223a5b5d2c226e6f646573223a5b226e315f31225d2c227061737361676573223a5b5d2c22706173736167654564676573223a5b5d7d');
INSERT INTO cognere.site_records VALUES ('01a296c4a2c072cbbb083676c813a0d9', 55, 1797825799313, '\x7b226564676573223a5b5d2c226e6f646573223a5b5d2c227061737361676573223a5b5d2c22706173736167654564676573223a5b5d7d');
INSERT INTO cognere.sites VALUES ('floor', 4, '01a296c4a2da7d3e8701eed0fb499dcc', '01a296c4a482758899d0e4905a686942', '01a296c4a27f7a2bb884704417131d03', 64992, 1797825807230, '{"format":"rmfNavGraph","nodes":9,"edges":24,"warnings":[],"halfLifeHours":null}');
INSERT INTO cognere.snapshots VALUES ('01a296c4a63d719d91e769cd5888283f', 1, '{"sequence":1,"elapsedSeconds":0.0005437,"goalProbability":0.95,"deadEndProbability":0.05,"replanProbability":0,"mcmpCost":4,"fpCost":29,"resources":{"energy":6},"costBound":0,"probabilityBound":1,"gap":1,"meetsConstraints":null,"policyStates":2,"stats":{"states":4,"iterations":0,"plans":1,"cycles":0,"rows":0,"columns":0,"lpSeconds":0,"lpRuns":0,"lpPivots":0,"lpFailures":0}}');
INSERT INTO cognere.snapshots VALUES ('01a296c4a63d719d91e769cd5888283f', 2, '{"sequence":2,"elapsedSeconds":0.1327534,"goalProbability":0.95,"deadEndProbability":0.05,"replanProbability":0,"mcmpCost":4,"fpCost":29,"resources":{"energy":6},"costBound":13,"probabilityBound":1,"gap":0.5517241379310345,"meetsConstraints":null,"policyStates":2,"stats":{"states":4,"iterations":1,"plans":1,"cycles":0,"rows":0,"columns":0,"lpSeconds":0,"lpRuns":0,"lpPivots":0,"lpFailures":0}}');
INSERT INTO cognere.snapshots VALUES ('01a296c4a63d719d91e769cd5888283f', 3, '{"sequence":3,"elapsedSeconds":0.2977466,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":13,"fpCost":13,"resources":{"energy":1},"costBound":13,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":2,"stats":{"states":4,"iterations":1,"plans":1,"cycles":0,"rows":2,"columns":4,"lpSeconds":0.0250062,"lpRuns":1,"lpPivots":0,"lpFailures":0}}');
INSERT INTO cognere.snapshots VALUES ('01a296c4b0a37781921251fe5c492846', 1, '{"sequence":1,"elapsedSeconds":0.0144784,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":7,"fpCost":7,"resources":{},"costBound":0,"probabilityBound":1,"gap":1,"meetsConstraints":null,"policyStates":5,"stats":{"states":6,"iterations":0,"plans":1,"cycles":0,"rows":0,"columns":0,"lpSeconds":0,"lpRuns":0,"lpPivots":0,"lpFailures":0}}');
INSERT INTO cognere.snapshots VALUES ('01a296c4b0a37781921251fe5c492846', 2, '{"sequence":2,"elapsedSeconds":0.1360544,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":7,"fpCost":7,"resources":{},"costBound":7,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":5,"stats":{"states":6,"iterations":1,"plans":1,"cycles":0,"rows":0,"columns":0,"lpSeconds":0,"lpRuns":0,"lpPivots":0,"lpFailures":0}}');
INSERT INTO cognere.snapshots VALUES ('01a296c4b0a37781921251fe5c492846', 3, '{"sequence":3,"elapsedSeconds":0.1372394,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":7,"fpCost":7,"resources":{},"costBound":7,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":5,"stats":{"states":6,"iterations":1,"plans":1,"cycles":0,"rows":5,"columns":10,"lpSeconds":0.000544,"lpRuns":1,"lpPivots":0,"lpFailures":0}}');
INSERT INTO cognere.snapshots VALUES ('01a296c4b4ff7661838f65e7922a53fb', 1, '{"sequence":1,"elapsedSeconds":0.0005435,"goalProbability":0.7,"deadEndProbability":0,"replanProbability":0.3,"mcmpCost":10.36734693877551,"fpCost":160.3673469387755,"resources":{},"costBound":0,"probabilityBound":1,"gap":1,"meetsConstraints":null,"policyStates":3,"stats":{"states":8,"iterations":0,"plans":1,"cycles":0,"rows":0,"columns":0,"lpSeconds":0,"lpRuns":0,"lpPivots":0,"lpFailures":0}}');
INSERT INTO cognere.snapshots VALUES ('01a296c4b4ff7661838f65e7922a53fb', 2, '{"sequence":2,"elapsedSeconds":0.0304841,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":15.877551020408163,"fpCost":15.877551020408163,"resources":{},"costBound":15.877551020408163,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":5,"stats":{"states":9,"iterations":1,"plans":2,"cycles":0,"rows":5,"columns":10,"lpSeconds":0.0006263,"lpRuns":2,"lpPivots":0,"lpFailures":0}}');
INSERT INTO cognere.snapshots VALUES ('01a296c4b7587949b8a2420b5a86bc53', 1, '{"sequence":1,"elapsedSeconds":0.0050407,"goalProbability":0.99,"deadEndProbability":0.01,"replanProbability":0,"mcmpCost":4,"fpCost":9,"resources":{"energy":10},"costBound":0,"probabilityBound":1,"gap":null,"meetsConstraints":false,"policyStates":2,"stats":{"states":3,"iterations":0,"plans":1,"cycles":0,"rows":0,"columns":0,"lpSeconds":0,"lpRuns":0,"lpPivots":0,"lpFailures":0}}');
INSERT INTO cognere.snapshots VALUES ('01a296c4b7587949b8a2420b5a86bc53', 2, '{"sequence":2,"elapsedSeconds":0.2393278,"goalProbability":0.99,"deadEndProbability":0.01,"replanProbability":0,"mcmpCost":4,"fpCost":9,"resources":{"energy":10},"costBound":9,"probabilityBound":1,"gap":null,"meetsConstraints":false,"policyStates":2,"stats":{"states":3,"iterations":1,"plans":1,"cycles":0,"rows":0,"columns":0,"lpSeconds":0,"lpRuns":0,"lpPivots":0,"lpFailures":0}}');
INSERT INTO cognere.snapshots VALUES ('01a296c4b7587949b8a2420b5a86bc53', 3, '{"sequence":3,"elapsedSeconds":0.4646024,"goalProbability":0.5940000000000002,"deadEndProbability":0.4059999999999998,"replanProbability":0,"mcmpCost":2.400000000000001,"fpCost":205.39999999999992,"resources":{"energy":6.000000000000002},"costBound":9,"probabilityBound":1,"gap":null,"meetsConstraints":false,"policyStates":2,"stats":{"states":3,"iterations":1,"plans":1,"cycles":0,"rows":3,"columns":2,"lpSeconds":0.2245156,"lpRuns":2,"lpPivots":2,"lpFailures":0}}');
INSERT INTO cognere.snapshots VALUES ('01a296c4b7587949b8a2420b5a86bc53', 4, '{"sequence":4,"elapsedSeconds":0.4658031,"goalProbability":0.9950000000000001,"deadEndProbability":0.005000000000000004,"replanProbability":0,"mcmpCost":11.999999999999998,"fpCost":14.5,"resources":{"energy":6.0000000000000036},"costBound":14.5,"probabilityBound":1,"gap":0,"meetsConstraints":true,"policyStates":2,"stats":{"states":3,"iterations":3,"plans":1,"cycles":0,"rows":3,"columns":4,"lpSeconds":0.2249629,"lpRuns":9,"lpPivots":11,"lpFailures":0}}');
INSERT INTO cognere.snapshots VALUES ('01a296c4bc797abba7171abde213efe0', 1, '{"sequence":1,"elapsedSeconds":0.7350996,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":35,"fpCost":35,"resources":{},"costBound":15,"probabilityBound":1,"gap":0.5714285714285714,"meetsConstraints":null,"policyStates":4,"stats":{"states":0,"iterations":1,"plans":4,"cycles":0,"rows":0,"columns":0,"lpSeconds":0,"lpRuns":0,"lpPivots":0,"lpFailures":0}}');
INSERT INTO cognere.snapshots VALUES ('01a296c4bc797abba7171abde213efe0', 2, '{"sequence":2,"elapsedSeconds":0.8397648,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":21,"fpCost":21,"resources":{},"costBound":21,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":5,"stats":{"states":0,"iterations":2,"plans":14,"cycles":0,"rows":6,"columns":14,"lpSeconds":0.0013672,"lpRuns":2,"lpPivots":9,"lpFailures":0}}');
INSERT INTO cognere.snapshots VALUES ('01a296c4bc797abba7171abde213efe0', 3, '{"sequence":3,"elapsedSeconds":0.9454173,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":21,"fpCost":21,"resources":{},"costBound":21,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":5,"stats":{"states":0,"iterations":5,"plans":28,"cycles":0,"rows":6,"columns":16,"lpSeconds":0.0019748,"lpRuns":3,"lpPivots":10,"lpFailures":0}}');
INSERT INTO cognere.snapshots VALUES ('01a296c4c16c7216b489c3f5438e6ef6', 1, '{"sequence":1,"elapsedSeconds":0.0002523,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":4,"fpCost":4,"resources":{},"costBound":0,"probabilityBound":1,"gap":1,"meetsConstraints":null,"policyStates":1,"stats":{"states":2,"iterations":0,"plans":1,"cycles":0,"rows":0,"columns":0,"lpSeconds":0,"lpRuns":0,"lpPivots":0,"lpFailures":0}}');
INSERT INTO cognere.snapshots VALUES ('01a296c4c16c7216b489c3f5438e6ef6', 2, '{"sequence":2,"elapsedSeconds":0.0008323,"goalProbability":0,"deadEndProbability":1,"replanProbability":0,"mcmpCost":0,"fpCost":2,"resources":{},"costBound":2,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":1,"stats":{"states":2,"iterations":1,"plans":1,"cycles":0,"rows":0,"columns":0,"lpSeconds":0,"lpRuns":0,"lpPivots":0,"lpFailures":0}}');
INSERT INTO cognere.snapshots VALUES ('01a296c4c21d7305ab1124b443826155', 1, '{"sequence":1,"elapsedSeconds":0.0120455,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":9.077694235588972,"fpCost":9.077694235588972,"resources":{},"costBound":0,"probabilityBound":1,"gap":1,"meetsConstraints":null,"policyStates":5,"stats":{"states":9,"iterations":0,"plans":1,"cycles":0,"rows":0,"columns":0,"lpSeconds":0,"lpRuns":0,"lpPivots":0,"lpFailures":0}}');
INSERT INTO cognere.snapshots VALUES ('01a296c4c21d7305ab1124b443826155', 2, '{"sequence":2,"elapsedSeconds":0.0389241,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":9.077694235588972,"fpCost":9.077694235588972,"resources":{},"costBound":0,"probabilityBound":1,"gap":1,"meetsConstraints":null,"policyStates":5,"stats":{"states":9,"iterations":0,"plans":1,"cycles":0,"rows":0,"columns":0,"lpSeconds":0,"lpRuns":0,"lpPivots":0,"lpFailures":0}}');
INSERT INTO cognere.snapshots VALUES ('01a296c4c21d7305ab1124b443826155', 3, '{"sequence":3,"elapsedSeconds":0.0461009,"goalProbability":1,"deadEndProbability":0,"replanProbability":0,"mcmpCost":9.077694235588972,"fpCost":9.077694235588972,"resources":{},"costBound":9.077694235588972,"probabilityBound":1,"gap":0,"meetsConstraints":null,"policyStates":5,"stats":{"states":9,"iterations":1,"plans":1,"cycles":0,"rows":5,"columns":10,"lpSeconds":0.0006482,"lpRuns":2,"lpPivots":0,"lpFailures":0}}');
SELECT pg_catalog.setval('cognere.jobs_number_seq', 10, true);
ALTER TABLE ONLY cognere.job_pins
    ADD CONSTRAINT job_pins_pkey PRIMARY KEY (job, record);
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
ALTER TABLE ONLY cognere.site_keys
    ADD CONSTRAINT site_keys_pkey PRIMARY KEY (site, idempotency_key);
ALTER TABLE ONLY cognere.site_log
    ADD CONSTRAINT site_log_pkey PRIMARY KEY (checkpoint, version);
ALTER TABLE ONLY cognere.site_records
    ADD CONSTRAINT site_records_pkey PRIMARY KEY (id);
ALTER TABLE ONLY cognere.sites
    ADD CONSTRAINT sites_pkey PRIMARY KEY (name);
ALTER TABLE ONLY cognere.snapshots
    ADD CONSTRAINT snapshots_pkey PRIMARY KEY (job, sequence);
CREATE INDEX job_pins_by_record ON cognere.job_pins USING btree (record);
CREATE INDEX jobs_by_end ON cognere.jobs USING btree (finished_at) WHERE (finished_at IS NOT NULL);
CREATE UNIQUE INDEX jobs_by_key ON cognere.jobs USING btree (idempotency_key) WHERE (idempotency_key IS NOT NULL);
CREATE INDEX jobs_by_status ON cognere.jobs USING btree (status, number);
CREATE INDEX jobs_in_line ON cognere.jobs USING btree (priority DESC, number) WHERE (status = 'Queued'::text);
CREATE INDEX site_keys_by_version ON cognere.site_keys USING btree (site, version);
CREATE INDEX site_records_by_retirement ON cognere.site_records USING btree (retired_at) WHERE (retired_at IS NOT NULL);
ALTER TABLE ONLY cognere.job_pins
    ADD CONSTRAINT job_pins_job_fkey FOREIGN KEY (job) REFERENCES cognere.jobs(id) ON DELETE CASCADE;
ALTER TABLE ONLY cognere.job_pins
    ADD CONSTRAINT job_pins_record_fkey FOREIGN KEY (record) REFERENCES cognere.site_records(id);
ALTER TABLE ONLY cognere.policies
    ADD CONSTRAINT policies_job_fkey FOREIGN KEY (job) REFERENCES cognere.jobs(id) ON DELETE CASCADE;
ALTER TABLE ONLY cognere.request_parts
    ADD CONSTRAINT request_parts_job_fkey FOREIGN KEY (job) REFERENCES cognere.jobs(id) ON DELETE CASCADE;
ALTER TABLE ONLY cognere.site_keys
    ADD CONSTRAINT site_keys_site_fkey FOREIGN KEY (site) REFERENCES cognere.sites(name) ON DELETE CASCADE;
ALTER TABLE ONLY cognere.site_log
    ADD CONSTRAINT site_log_checkpoint_fkey FOREIGN KEY (checkpoint) REFERENCES cognere.site_records(id) ON DELETE CASCADE;
ALTER TABLE ONLY cognere.snapshots
    ADD CONSTRAINT snapshots_job_fkey FOREIGN KEY (job) REFERENCES cognere.jobs(id) ON DELETE CASCADE;
