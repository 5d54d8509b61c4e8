/** The version in package.json. It is spelled out so that it survives bundling; a test compares them. */
export const VERSION = '0.1.0';
