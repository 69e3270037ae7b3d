import js from '@eslint/js';
import globals from 'globals';

export default [
  js.configs.recommended,
  {
    rules: {
      'eqeqeq': 'error',
      'no-control-regex': 'off', // Signatures of files have such bytes.
      'no-eval': 'error',
      'no-implied-eval': 'error',
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({property})),
      ],
      'no-shadow': 'error',
      'no-var': 'error',
      'prefer-const': 'error',
    },
  },
  {files: ['page/*.js', 'tests/*.js'], languageOptions: {globals: globals.browser}},
  {files: ['worker/*.js'], languageOptions: {globals: globals.worker}},
  {files: ['build.js'], languageOptions: {globals: globals.node}},
  {
    files: ['decoder/imports.js'],
    languageOptions: {
      globals: {mergeInto: false, LibraryManager: false, Module: false, HEAPU8: false},
    },
  },
];
