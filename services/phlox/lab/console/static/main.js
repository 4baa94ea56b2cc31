// The console's page. link.js fills the tables of store.js, and each panel draws itself from them.

import { showFills, showOrders } from "./account.js";
import { showAuctions, showStrategies, showTape } from "./activity.js";
import { showChain } from "./chain.js";
import { showChart } from "./chart.js";
import { showClasses } from "./classes.js";
import { showLadder } from "./ladder.js";
import { connect } from "./link.js";
import { showPartitions } from "./partitions.js";
import { resume, showSession } from "./session.js";
import { showHalts, showRemovals } from "./staff.js";
import { showStatus } from "./status.js";
import { showTicket } from "./ticket.js";

showStatus();
showSession();
showClasses();
showChain();
showChart();
showLadder();
showTape();
showAuctions();
showStrategies();
showPartitions();
showTicket();
showOrders();
showFills();
showHalts();
showRemovals();
connect(resume);
