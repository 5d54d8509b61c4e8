import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

export default defineConfig(
  { ignores: ['dist', '.cache'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } },
    rules: {
      curly: 'error',
      eqeqeq: 'error',
      'no-sequences': 'error',
      'no-multi-assign': 'error',
      'one-var': ['error', 'never'],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  // AssemblyScript has 64-bit integers.
  { files: ['kernels/**/*.ts'], rules: { 'no-loss-of-precision': 'off' } },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/**/generated/**'],
    rules: {
      'max-lines': ['error', 350],
      'max-lines-per-function': ['error', { max: 60, skipComments: true }],
      'max-depth': ['error', 4],
      'no-console': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
);
