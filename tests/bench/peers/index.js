/** Imports one of the libraries that `npm run peers` installs in this folder. */
export const peer = (name) => import(name);
