/** Whose code a model, measure or other declared type is. */
export interface PackageInfo {
  /** What `pkg` selects it by. */
  readonly name: string;
  readonly license?: string;
  readonly url?: string;
}

/** The package of our own declarations. */
export const MLTS: PackageInfo = { name: 'mlts', license: 'MIT' };

/** The provider of single CART trees. */
export const ML_CART: PackageInfo = {
  name: 'ml-cart',
  license: 'MIT',
  url: 'https://github.com/mljs/decision-tree-cart',
};

/** The provider of forests of such trees. */
export const ML_RANDOM_FOREST: PackageInfo = {
  name: 'ml-random-forest',
  license: 'MIT',
  url: 'https://github.com/mljs/random-forest',
};

/** The packages whose declarations ship with mlts, so that worker threads can load them. */
export const BUNDLED_PACKAGES: readonly PackageInfo[] = [MLTS, ML_CART, ML_RANDOM_FOREST];

/** The package of declarations that name none. */
export const LOCAL: PackageInfo = { name: 'local' };
