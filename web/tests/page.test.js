/** One process for all tests of the page, so that they share a service and a browser. */

import './page/views.js';
import './page/describe.js';
import './page/import.js';
import './page/savings.js';
import './page/what-if.js';
import './page/day.js';
import './page/live.js';
import './page/send.js';
import './page/report.js';
import './page/questions.js';
import './page/needs.js';
import './page/truth.js';
