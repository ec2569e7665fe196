export const stopSignals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
