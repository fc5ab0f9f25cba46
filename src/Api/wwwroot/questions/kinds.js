/** @import { Schemas } from '../api.js' */

export const asked = {
  flexibility: 'What can I offer the grid?',
  capacity: 'How many more vehicles fit?',
  businessCase: 'Is it worth it?',
};

/** @param {Schemas['PlanningQuestion']} question */
export const askedIn = (question) => (question.flexibility ? asked.flexibility : question.capacity ? asked.capacity : asked.businessCase);
